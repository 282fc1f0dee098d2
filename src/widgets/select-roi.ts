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
import { type Content, stillNote } from "./content.js";
import { brief, handleFor } from "./handle.js";
import type { SaveStatus, SelectionState } from "./messages.js";
import { aName, RecipeEntry } from "./recipe/entry.js";
import type { Reading } from "./recipe/lookup.js";
import { drawableBy, missesImage, plainRegion } from "./regions.js";
import {
  noteRead,
  onSourceChange,
  readByCell,
  type Source,
  staleNotices,
  tellSourceChange,
} from "./sources.js";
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

class Selection implements Source {
  readonly entry: RecipeEntry<Region | undefined>;
  readonly label: string;
  isEnded = false;
  readonly #rule: Rule<Region>;
  readonly #readByCell = readByCell();

  constructor(
    private readonly panel: PicturePanel,
    private readonly setup: Pick<SelectionState, "name" | "tools" | "multiple" | "initial">,
  ) {
    const { name, tools, multiple, initial } = setup;
    this.label = name === undefined ? "a drawn region" : `"${name}"`;
    this.#rule = drawableBy(tools, multiple);
    if (initial) check("selectRoi", "initial", initial, this.#rule);
    const read = (saved: unknown) => this.#read(saved);
    this.entry = new RecipeEntry({ caller: "selectRoi", section: "regions", name, initial, read });
  }

  get region(): Region | undefined {
    return this.entry.value;
  }

  get stamp(): unknown {
    return this.region;
  }

  open(host: Host): Widget {
    const { entry } = this;
    const stage = new Stage();
    stage.show({ summary: "", panels: [this.panel] });
    const change = v.object({
      region: v.nullish(this.#rule.schema),
      isFinal: v.boolean(),
      source: v.string(),
    });
    const facts = () => ({ region: this.region, status: this.#status() });
    let sent = JSON.stringify(facts());
    const publish = (source?: string) => {
      if (source === undefined && JSON.stringify(facts()) === sent) return;
      sent = JSON.stringify(facts());
      widget.send("region", { ...facts(), source });
      widget.refreshStill();
    };
    const stopListening = onSourceChange(publish);
    const widget: Widget = new Widget(host, {
      kind: "select",
      state: async (): Promise<SelectionState> => {
        const scene = await stage.scene();
        return { ...this.setup, ...facts(), scene };
      },
      still: () => this.#still(host),
      onClose: () => {
        stopListening();
        entry.close();
        this.isEnded = true;
        tellSourceChange();
      },
      handlers: {
        ...stage.handlers,
        set: handler(change, ({ region, isFinal, source }) => {
          entry.change(region ?? undefined, () => region ?? null, isFinal);
          publish(source);
          tellSourceChange();
        }),
      },
    });
    entry.open((isChangeover) => {
      if (isChangeover) widget.send("changeover", null);
      tellSourceChange();
      if (isChangeover) widget.redrawStill();
    });
    return widget;
  }

  #status(): SaveStatus {
    const { status } = this.entry;
    return { ...status, notices: [...staleNotices(this.#readByCell.changed), ...status.notices] };
  }

  #read(saved: unknown): Reading<Region | undefined> {
    const { image } = this.panel;
    if (saved === null) return { value: undefined, remarks: [] };
    if (v.is(this.#rule.schema, saved)) {
      const fault = `The saved region lies off this ${sizeText(image)} image`;
      return { value: plainRegion(saved), remarks: missesImage(saved, image) ? [{ fault }] : [] };
    }
    const fault = `The saved ${quote(saved)} is not ${this.#rule.expected}`;
    const fallback = "so it is not used. It stays in the recipe until you draw another";
    return { value: this.setup.initial, remarks: [{ fault, fallback }] };
  }

  #still(host: Host): Content {
    const { panel, region } = this;
    const drawn = region ? [{ type: "shape", shape: region, role: "area" } as const] : [];
    const { notices } = this.#status();
    return {
      summary: `${this.setup.name ?? "Region"}: ${region ? brief(regionCode(region)) : "none drawn"}`,
      panels: [
        { ...panel, marks: [...(panel.marks ?? []), ...drawn] },
        ...(notices.length > 0 ? [{ type: "text", lines: notices } as const] : []),
        ...stillNote(host),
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
      selection.entry.checkUse();
      noteRead(selection);
      return selection.region;
    },
  };
  return handleFor(handle, host && selection.open(host), () => brief(regionCode(selection.region)));
}
