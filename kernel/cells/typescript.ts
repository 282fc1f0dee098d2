import { createRequire } from "node:module";

/** tslab's fork of TypeScript, in which a cell sees the declarations of the earlier ones. */
export const TYPESCRIPT_PATH: string = createRequire(import.meta.url).resolve(
  "@tslab/typescript-for-tslab",
);

// Not imported: Node would first scan all nine megabytes for the names of its exports.
export const ts: typeof import("@tslab/typescript-for-tslab") = createRequire(import.meta.url)(
  TYPESCRIPT_PATH,
);
