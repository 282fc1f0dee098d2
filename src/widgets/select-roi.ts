import * as v from "valibot";
import { check, checkOptions } from "../checks/check.js";
import { flag, listOf, oneOf, type Rule } from "../checks/rules.js";
import { quote, sizeText } from "../checks/wording.js";
import { currentHost, type Host } from "../host/host.js";
import { checkImage } from "../image/checks.js";
import { Image } from "../image/image.js";
import type { PicturePanel } from "../result/panels.js";
import { presentationOf } from "../result/result.js";
import { aRegion } from "../roi/rules.js";
import type { Region } from "../roi/types.js";
import { regionCode } from "./code.js";
import type { Content } from "./content.js";
import { brief, handleFor } from "./handle.js";
import type { SelectionState } from "./messages.js";
import { aName, RecipeEntry } from "./recipe/entry.js";
import { drawableBy, missesImage, plainRegion } from "./regions.js";
import { Stage } from "./stage.js";
import { type DrawnBy, type RoiTool, TOOLS } from "./tools.js";
import { handler, Widget } from "./widget.js";

/** What may be drawn, and where it is kept. */
export interface SelectRoiOptions {
  /** Keeps the region in the recipe under this name. @defaultValue it is not kept */
  readonly name?: string;
  /** The region until one is drawn or saved. @defaultValue none */
  readonly initial?: Region;
  /** The tools on offer. They also narrow the type of `value`. @defaultValue all */
  readonly tools?: readonly RoiTool[];
  /** Lets Ctrl add contours, which make a `group`. @defaultValue true, unless `tools` is given */
  readonly multiple?: boolean;
}

/** A region that the user draws. */
export interface RoiSelection<R = Region> {
  /** The region as it is now, in image pixels; `undefined` while nothing is drawn. */
  readonly value: R | undefined;
}

function pictureOf(thing: object): PicturePanel {
  if (thing instanceof Image) checkImage("selectRoi", thing);
  const panel = presentationOf(thing)?.panels.find((one) => one.type === "picture");
  if (panel) return panel;
  throw new TypeError(
    `selectRoi: expected an image or a result with a picture, got ${quote(thing)}`,
  );
}

class Selection {
  region: Region | undefined;
  readonly #entry: RecipeEntry;
  readonly #rule: Rule<Region>;

  constructor(
    private readonly panel: PicturePanel,
    private readonly setup: Pick<SelectionState, "name" | "tools" | "multiple" | "initial">,
  ) {
    this.#rule = drawableBy(setup.tools, setup.multiple);
    if (setup.initial) check("selectRoi", "initial", setup.initial, this.#rule);
    this.#entry = new RecipeEntry("selectRoi", "regions", setup.name);
    this.region = this.#restored();
  }

  open(host: Host): Widget {
    const entry = this.#entry;
    const stage = new Stage();
    stage.show({ summary: "", panels: [this.panel] });
    const change = v.object({
      region: v.nullish(this.#rule.schema),
      isFinal: v.boolean(),
      source: v.string(),
    });
    const widget: Widget = new Widget(host, {
      kind: "select",
      state: async (): Promise<SelectionState> => {
        const scene = await stage.scene();
        return { ...this.setup, region: this.region, status: entry.status, scene };
      },
      still: () => this.#still(),
      onClose: () => entry.flush(),
      handlers: {
        ...stage.handlers,
        set: handler(change, ({ region, isFinal, source }) => {
          this.region = region ?? undefined;
          entry.withdraw("region");
          entry.save(() => region ?? null, isFinal);
          widget.send("region", { region, source, status: entry.status });
          widget.refreshStill();
        }),
      },
    });
    entry.onStatus = () => widget.send("status", entry.status);
    return widget;
  }

  #restored(): Region | undefined {
    const { saved } = this.#entry;
    if (saved === null) return undefined;
    if (v.is(this.#rule.schema, saved)) {
      if (missesImage(saved, this.panel.image)) {
        this.#entry.notice(
          "region",
          `The saved region lies off this ${sizeText(this.panel.image)} image.`,
        );
      }
      return plainRegion(saved);
    }
    if (saved !== undefined) {
      this.#entry.notice(
        "region",
        `The saved ${quote(saved)} is not ${this.#rule.expected}, so it is not used. ` +
          "It stays in the recipe until you draw another.",
      );
    }
    return this.setup.initial;
  }

  #still(): Content {
    const { panel, region } = this;
    const drawn = region ? [{ type: "shape", shape: region, role: "area" } as const] : [];
    const { notices } = this.#entry.status;
    return {
      summary: `${this.setup.name ?? "Region"}: ${region ? brief(regionCode(region)) : "none drawn"}`,
      panels: [
        { ...panel, marks: [...(panel.marks ?? []), ...drawn] },
        ...(notices.length > 0 ? [{ type: "text", lines: notices } as const] : []),
      ],
    };
  }
}

/**
 * Lets the user draw a region on an image, or on the picture of a result. Later cells read `value`.
 * Outside a notebook that is the saved region, or else the initial one.
 *
 * @example
 * const ring = selectRoi(image, { name: "bore", tools: ["annulus"] });
 */
export function selectRoi<T extends RoiTool>(
  image: object,
  options: SelectRoiOptions & { readonly tools: readonly T[]; readonly multiple?: false },
): RoiSelection<DrawnBy<T>>;
/** Lets the user draw a region of any type on an image. Later cells read `value`. */
export function selectRoi(image: object, options?: SelectRoiOptions): RoiSelection;
export function selectRoi(image: object, options: SelectRoiOptions = {}): RoiSelection {
  const panel = pictureOf(image);
  const rules = { name: aName, initial: aRegion, tools: listOf(oneOf(TOOLS), 1), multiple: flag };
  checkOptions("selectRoi", options, rules);
  const { name, tools = TOOLS, multiple = options.tools === undefined } = options;
  const initial = options.initial && plainRegion(options.initial);
  const selection = new Selection(panel, { name, tools: [...new Set(tools)], multiple, initial });
  const host = currentHost();
  const handle = {
    get value() {
      return selection.region;
    },
  };
  return handleFor(handle, host && selection.open(host), () => brief(regionCode(selection.region)));
}
