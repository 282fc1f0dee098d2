import { contoursOf } from "../../roi/contours.js";
import type { Region } from "../../roi/types.js";
import { regionCode } from "../code.js";
import type { SaveStatus, SelectionState } from "../messages.js";
import { TOOL_TYPES } from "../tools.js";
import { button, codeCopier, element } from "./dom.js";
import { Overdue } from "./overdue.js";
import type { Port } from "./port.js";
import { RegionEditor } from "./roi/editor.js";
import { describe, Toolbox } from "./roi/toolbox.js";
import { StageView } from "./stage.js";
import { StatusView } from "./status.js";

interface Change {
  readonly region?: Region | null;
  readonly source?: string;
  readonly status: SaveStatus;
}

/** The widget of `selectRoi`. */
export function buildSelect(port: Port, state: SelectionState): Node {
  const { name, tools, multiple, initial } = state;
  const editor = new RegionEditor({ multiple });
  const toolbox = new Toolbox(editor, tools);
  const status = new StatusView(port, state.status, () => send());
  const overdue = new Overdue((isOverdue) => {
    isLate = isOverdue;
    showDoubt();
  });
  let isLate = false;
  let unanswered = 0;
  const size = element("span", { class: "grow readout", role: "status" });
  const copier = codeCopier(() => regionCode(editor.region));
  const undo = button("Undo", () => editor.undo());
  const remove = button("Delete", () => editor.remove());
  const reset = button("Reset", () => editor.replace(initial));

  function refresh(): void {
    size.textContent = describe(editor.region);
    undo.disabled = !editor.canUndo;
    remove.disabled = !editor.region;
    copier.line.hidden = true;
  }

  function showDoubt(): void {
    const unfinished = "Unfinished, so not the value yet: a double click or Enter ends it";
    const late = "Waiting for the kernel: this is not the value yet";
    status.doubt = editor.isUnfinished ? unfinished : isLate ? late : undefined;
  }

  async function send(): Promise<void> {
    overdue.isWaiting = ++unanswered > 0;
    await port
      .ask("set", { region: editor.region, isFinal: true, source: port.name })
      .catch((error) => status.show({ line: "Not saved", notices: [error.message] }));
    overdue.isWaiting = --unanswered > 0;
  }

  editor.region = state.region;
  editor.onSketch = (contour) => {
    size.textContent = describe(contour ?? editor.region);
    showDoubt();
  };
  editor.onChange = (isFinal) => {
    refresh();
    if (isFinal) void send();
  };
  port.on<Change>("region", (change) => {
    status.show(change.status);
    const isSame = JSON.stringify(change.region ?? undefined) === JSON.stringify(editor.region);
    if (change.source === port.name || unanswered > 0 || isSame) return;
    editor.region = change.region ?? undefined;
    refresh();
  });
  // Undoing would put one product's region in another's recipe.
  port.on("changeover", () => {
    editor.forgetHistory();
    refresh();
  });
  const type = (state.region && contoursOf(state.region)[0]?.type) ?? "rect";
  toolbox.pick(tools.find((tool) => TOOL_TYPES[tool] === type) ?? tools[0]);
  refresh();

  const stage = new StageView(port);
  stage.layersOf = () => [editor];
  void stage.show(state.scene);
  const actions = element("div", { class: "bar" }, undo, remove, initial && reset, copier.button);
  return element(
    "div",
    { class: "select" },
    name && element("div", { class: "title" }, name),
    element("div", { class: "bar" }, toolbox.element, element("span", { class: "grow" }), actions),
    stage.element,
    element("div", { class: "bar" }, size, status.line),
    copier.line,
    status.notices,
  );
}
