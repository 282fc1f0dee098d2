import { currentHost } from "../host/host.js";
import { bundleAtOnce, bundleOf } from "./bundle.js";
import { goTogether } from "./present.js";

/**
 * Shows values under the running cell, as its last value is shown: images, results, Plot charts,
 * arrays of records and text. Several images go side by side, and those in a record get its keys as
 * captions. Regions that follow an image are drawn on it. Outside a notebook it does nothing.
 *
 * @example
 * show({ before: image, after: median(image, { size: 5 }) });
 * show(image, rect(10, 10, 80, 40));
 */
export function show(...things: readonly unknown[]): void {
  const host = currentHost();
  if (!host) return;
  const outputs = things.length > 1 && goTogether(things) ? [things] : things;
  for (const thing of outputs) {
    if (typeof thing === "string") host.display({ "text/plain": thing });
    else host.display(bundleAtOnce(thing) ?? bundleOf(thing));
  }
}
