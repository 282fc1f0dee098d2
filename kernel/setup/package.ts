import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const require = createRequire(import.meta.url);

/** The folder that Graticule is installed or cloned in. */
export const packageRoot: string = dirname(require.resolve("graticule/package.json"));

/** Graticule's own version. */
export const packageVersion: string = require("graticule/package.json").version;

/** The script that Jupyter starts with a connection file. */
export const kernelScript: string = join(packageRoot, "dist", "kernel", "main.js");
