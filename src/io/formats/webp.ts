import type { Image } from "../../image/image.js";
import { splitAlpha, visible } from "../samples.js";
import type { Source } from "../source.js";
import { decodeSamples, encoderOf, readHeader } from "./codec.js";
import { checkPage, type Encoding, type Page, type Request } from "./format.js";

// WebP has no gray form, so a note in its XMP says that the three channels are one.
const GRAY_NOTE = 'graticule:kind="gray"';
const GRAY_XMP =
  '<x:xmpmeta xmlns:x="adobe:ns:meta/">' +
  '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">' +
  `<rdf:Description xmlns:graticule="urn:graticule:1" ${GRAY_NOTE}/></rdf:RDF></x:xmpmeta>`;

/** Reads a WebP's header. The frames of an animation are its pages. */
export async function openWebp(source: Source, { page }: Request): Promise<Page> {
  const bytes = await source.whole();
  const { width, height, hasAlpha, orientation, pages = 1, xmp } = await readHeader(bytes);
  checkPage(page, pages);
  const isGray = xmp?.includes(GRAY_NOTE) === true;
  return {
    width,
    height,
    hasAlpha,
    orientation,
    pages,
    kind: isGray ? "gray" : "rgb",
    depth: "u8",
    bits: 8,
    async decode() {
      const stored = await decodeSamples(bytes, {
        depth: "u8",
        space: "srgb",
        failOn: "error",
        page,
      });
      return splitAlpha(stored, isGray ? 1 : 3, hasAlpha);
    },
  };
}

/** A WebP, lossless unless a quality is given. */
export async function encodeWebp(image: Image, { quality }: Encoding): Promise<Buffer> {
  const encoder = await encoderOf(visible(image));
  if (image.channels === 1) encoder.toColourspace("srgb").withXmp(GRAY_XMP);
  const mode = quality === undefined ? { lossless: true, quality: 20, effort: 1 } : { quality };
  return encoder.webp({ ...mode, exact: true }).toBuffer();
}
