import { readFileSync } from "node:fs";
import { createRequire, Module } from "node:module";
import { dirname, join } from "node:path";
import { Script } from "node:vm";
import { writeAtomicallySync } from "../../src/io/paths.js";
import { cacheFolder } from "../python/environment.js";

const NAME = "@tslab/typescript-for-tslab";
const require = createRequire(import.meta.url);

const TYPESCRIPT_PATH: string = require.resolve(NAME);

const { version } = require(`${NAME}/package.json`);
const cacheFile = join(
  cacheFolder(),
  "bytecode",
  `typescript-${version}-${process.versions.v8}-${process.arch}`,
);

function readCache(): Buffer | undefined {
  try {
    return readFileSync(cacheFile);
  } catch {
    return undefined;
  }
}

// Compiling nine megabytes is much of the kernel's start, so their bytecode is kept between runs.
const script = new Script(Module.wrap(readFileSync(TYPESCRIPT_PATH, "utf8")), {
  filename: TYPESCRIPT_PATH,
  cachedData: readCache(),
});

/** The compiler as Node's own cache holds it, which is where tslab gets it from. */
export const typescriptModule: NodeJS.Module = Object.assign(new Module(TYPESCRIPT_PATH), {
  loaded: true,
});
script.runInThisContext()(
  typescriptModule.exports,
  createRequire(TYPESCRIPT_PATH),
  typescriptModule,
  TYPESCRIPT_PATH,
  dirname(TYPESCRIPT_PATH),
);
require.cache[TYPESCRIPT_PATH] = typescriptModule;

/** tslab's fork of TypeScript, in which a cell sees the declarations of the earlier ones. */
export const ts: typeof import("@tslab/typescript-for-tslab") = typescriptModule.exports;

let isSaved = script.cachedDataRejected === false;

/** Keeps the bytecode of the functions that have run so far, unless that has been done before. */
export function saveBytecode(): void {
  if (isSaved) return;
  isSaved = true;
  try {
    writeAtomicallySync("kernel", cacheFile, script.createCachedData());
  } catch {
    // Without a writable cache, the kernel only starts more slowly.
  }
}
