import { statSync } from "node:fs";

/** Packages that resolve from any folder, to the kernel's own copies. */
export const PROVIDED_PACKAGES: readonly string[] = ["graticule", "@observablehq/plot", "tslab"];

/** Marks an import that a cell makes, for the module hooks. */
export const CELL_SCHEME = "graticule-cell:";

/** The URL parameter that makes Node load a local file again. */
export const EDITION = "edition";

/** Changes whenever a file is written. */
export function stampOf(path: string): string {
  const stat = statSync(path, { throwIfNoEntry: false });
  return stat ? `${stat.mtimeMs} ${stat.size}` : "";
}
