import { inspect } from "node:util";
import type { MimeBundle } from "../host/host.js";
import { Image } from "../image/image.js";
import { DISPLAY } from "../result/presentation.js";
import { presentationOf } from "../result/result.js";
import { figureTile, isFigure } from "./figure.js";
import { present } from "./present.js";
import { bundleOfBlocks, renderAtOnce, renderPresentation } from "./render.js";

/** A value as text. Long arrays are cut short, so that pixels never flood a notebook. */
export function plainText(value: unknown): string {
  if (ArrayBuffer.isView(value)) return inspect(value, { maxArrayLength: 16 });
  return inspect(value, { depth: 4 });
}

/**
 * Any value in the forms that a notebook shows. Pixels are read before this returns, so that a
 * loop may overwrite them at once.
 */
export async function bundleOf(value: unknown): Promise<MimeBundle> {
  if (isFigure(value)) {
    const title = value.querySelector("h2")?.textContent;
    return bundleOfBlocks([await figureTile(value)], title ? `Chart: ${title}` : "Chart");
  }
  if (Object(value) === value) {
    const method = Reflect.get(value as object, DISPLAY);
    // A class's prototype has the method too, but nothing for it to show.
    const isPrototype = Object.hasOwn(value as object, "constructor");
    if (typeof method === "function" && !isPrototype) return method.call(value);
    const presentation = isPrototype ? undefined : present(value);
    if (presentation) return renderPresentation(presentation);
  }
  return { "text/plain": plainText(value) };
}

/**
 * The bundle of a picture, result or table that can be drawn without waiting, so that it is seen
 * while a loop goes on or a prompt waits.
 */
export function bundleAtOnce(value: unknown): MimeBundle | undefined {
  if (Object(value) !== value) return { "text/plain": plainText(value) };
  const isData = Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
  if (!isData && !(value instanceof Image)) return undefined;
  if (DISPLAY in (value as object) && !presentationOf(value)) return undefined;
  const presentation = present(value);
  return presentation ? renderAtOnce(presentation) : { "text/plain": plainText(value) };
}
