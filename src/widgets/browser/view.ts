import type { Scene } from "../scene.js";
import { element, showLines } from "./dom.js";
import type { Port } from "./port.js";
import { StageView } from "./stage.js";

interface ViewState {
  readonly scene: Scene;
  readonly link?: string;
  readonly notices: readonly string[];
}

/** The widget of `view`. */
export function buildView(port: Port, state: ViewState): Node {
  const stage = new StageView(port, state.link);
  const notices = element("div", { class: "notice", role: "status" });
  showLines(notices, state.notices);
  port.on<readonly string[]>("notices", (lines) => showLines(notices, lines));
  stage.element.append(notices);
  void stage.show(state.scene);
  return stage.element;
}
