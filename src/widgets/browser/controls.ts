import { contoursOf } from "../../roi/contours.js";
import type { Region } from "../../roi/types.js";
import type { ControlSpec } from "../messages.js";
import { button, element } from "./dom.js";
import { NumberField } from "./fields.js";
import { RegionEditor } from "./roi/editor.js";
import { describe, Toolbox } from "./roi/toolbox.js";

/** One control of `tune`. */
export interface ControlView {
  readonly element: HTMLElement;
  /** What it draws on the picture. */
  readonly editor?: RegionEditor;
  /** Shows a value that came from elsewhere. */
  show(stored: unknown): void;
}

type Emit = (stored: unknown, isFinal: boolean) => void;
type Spec<Type> = ControlSpec & { readonly type: Type };

function labelled(label: string, ...fields: HTMLElement[]): HTMLElement {
  return element("div", { class: "control" }, element("span", {}, label), ...fields);
}

function numberView(label: string, spec: Spec<"slider" | "number">, emit: Emit): ControlView {
  const field = new NumberField(label, spec.type === "slider", emit);
  field.limits = spec;
  return {
    element: labelled(label, field.element, field.remark),
    show(stored) {
      field.value = Number(stored);
    },
  };
}

function rangeView(label: string, spec: Spec<"range">, emit: Emit): ControlView {
  // Either end pushes the other along.
  const low: NumberField = new NumberField(`${label}, low`, true, (value, isFinal) => {
    high.value = Math.max(high.value, value);
    emit([value, high.value], isFinal);
  });
  const high: NumberField = new NumberField(`${label}, high`, true, (value, isFinal) => {
    low.value = Math.min(low.value, value);
    emit([low.value, value], isFinal);
  });
  low.limits = high.limits = spec;
  return {
    element: labelled(label, low.element, low.remark, high.element, high.remark),
    show(stored) {
      [low.value, high.value] = stored as [number, number];
    },
  };
}

function choiceView(
  label: string,
  { type, choices }: Spec<"choice" | "image">,
  emit: Emit,
): ControlView {
  const options = choices.map((one) => element("option", {}, String(one)));
  const list = element("select", { class: "grow", "aria-label": label }, ...options);
  const take = () => emit(choices[list.selectedIndex], true);
  const stepper = (symbol: string, step: number, name: string) => {
    const move = () => {
      list.selectedIndex = (list.selectedIndex + step + choices.length) % choices.length;
      take();
    };
    return type === "image" && button(symbol, move, `${label}, ${name}`);
  };
  list.addEventListener("change", take);
  const field = element(
    "div",
    { class: "field" },
    list,
    stepper("‹", -1, "previous"),
    stepper("›", 1, "next"),
  );
  return {
    element: labelled(label, field),
    show(stored) {
      list.selectedIndex = choices.indexOf(stored as string | number);
    },
  };
}

function toggleView(label: string, emit: Emit): ControlView {
  const box = element("input", { type: "checkbox" });
  box.addEventListener("change", () => emit(box.checked, true));
  return {
    element: element("label", { class: "field" }, box, label),
    show(stored) {
      box.checked = stored === true;
    },
  };
}

function regionView(label: string, { tools, multiple }: Spec<"region">, emit: Emit): ControlView {
  const editor = new RegionEditor({ label, multiple, isNeeded: true });
  const toolbox = new Toolbox(editor, tools);
  const size = element("div", { class: "quiet readout" });
  const refresh = () => {
    const unfinished = "Unfinished: a double click or Enter ends it";
    size.textContent = size.title = editor.isUnfinished ? unfinished : describe(editor.region);
    size.classList.toggle("doubt", editor.isUnfinished);
  };
  editor.onSketch = refresh;
  editor.onChange = (isFinal) => {
    // A tool that stayed on would take the presses that are meant for other regions.
    if (isFinal && editor.tool) toolbox.pick(undefined);
    refresh();
    const { region } = editor;
    const contours = region ? contoursOf(region) : [];
    emit(multiple ? { type: "group", contours } : region, isFinal);
  };
  return {
    element: labelled(label, toolbox.element, size),
    editor,
    show(stored) {
      editor.region = stored as Region;
      refresh();
    },
  };
}

/** The view of a control, which tells `emit` of each change that the user makes. */
export function controlView(key: string, spec: ControlSpec, emit: Emit): ControlView {
  const label = spec.label ?? key;
  if (spec.type === "toggle") return toggleView(label, emit);
  if (spec.type === "region") return regionView(label, spec, emit);
  if ("choices" in spec) return choiceView(label, spec, emit);
  if (spec.type === "range") return rangeView(label, { ...spec, type: spec.type }, emit);
  return numberView(label, { ...spec, type: spec.type }, emit);
}
