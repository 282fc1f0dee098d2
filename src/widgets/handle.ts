import { inspect } from "node:util";
import type { MimeBundle } from "../host/host.js";
import { DISPLAY } from "../result/presentation.js";
import type { Widget } from "./widget.js";

/** Makes what a widget's function returns show as `text`, except right under the widget itself. */
export function handleFor<T extends object>(
  handle: T,
  widget: Widget | undefined,
  text: () => string,
): T {
  const show = async (): Promise<MimeBundle> =>
    widget?.isInLatestCell ? {} : { "text/plain": text() };
  Object.defineProperties(handle, {
    [DISPLAY]: { value: show },
    [inspect.custom]: { value: text },
  });
  return Object.freeze(handle);
}

/** Text that is cut short to fit a line of a still. */
export function brief(text: string): string {
  return text.length > 200 ? `${text.slice(0, 199)}…` : text;
}
