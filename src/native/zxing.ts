// Where ZXing's WebAssembly programs come from.
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";

/** One of ZXing's programs from its own package. Left to itself it would ask a CDN. */
export async function wasmOf(part: "reader" | "writer"): Promise<{ wasmBinary: ArrayBuffer }> {
  const path = createRequire(import.meta.url).resolve(`zxing-wasm/${part}/zxing_${part}.wasm`);
  return { wasmBinary: new Uint8Array(await readFile(path)).buffer };
}
