import type { Scene } from "../scene.js";
import type { Port } from "./port.js";
import { StageView } from "./stage.js";

/** The widget of `view`. */
export function buildView(port: Port, state: { scene: Scene; link?: string }): Node {
  const stage = new StageView(port, state.link);
  void stage.show(state.scene);
  return stage.element;
}
