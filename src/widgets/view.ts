import { checkOptions } from "../checks/check.js";
import { text } from "../checks/rules.js";
import { quote } from "../checks/wording.js";
import { present } from "../display/present.js";
import { currentHost } from "../host/host.js";
import { withoutCloseUps } from "./content.js";
import { onSourceChange, readByCell, staleNotices } from "./sources.js";
import { Stage } from "./stage.js";
import { Widget } from "./widget.js";

/** How a view relates to others. */
export interface ViewOptions {
  /** Views with the same link share their zoom and pan. @defaultValue none */
  readonly link?: string;
}

/**
 * Shows an image or a result for a closer look: zoom to single pixels, true values under the cursor,
 * window and level, palettes, a line profile, and a table whose rows point at their marks. Pictures
 * of one size in an array or a record zoom together. Outside a notebook it does nothing.
 *
 * @example
 * view({ image, smooth: gaussian(image, { sigma: 2 }) });
 */
export function view(thing: object, options: ViewOptions = {}): void {
  checkOptions("view", options, { link: text });
  const content = present(thing);
  if (!content) {
    throw new TypeError(
      `view: expected an image, a result, or an array or record of them, got ${quote(thing)}`,
    );
  }
  const host = currentHost();
  if (!host) return;
  const stage = new Stage(() => widget.refreshStill());
  stage.show(withoutCloseUps(content));
  const reads = readByCell();
  const notices = () => staleNotices(reads.changed);
  let sent = "";
  const stopListening = onSourceChange(() => {
    if (notices().join() === sent) return;
    sent = notices().join();
    widget.send("notices", notices());
  });
  const widget: Widget = new Widget(host, {
    kind: "view",
    state: async () => ({ scene: await stage.scene(), link: options.link, notices: notices() }),
    still: () => stage.still(),
    handlers: stage.handlers,
    onClose: stopListening,
  });
}
