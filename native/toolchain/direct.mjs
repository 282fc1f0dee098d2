// Builds the addon with nothing but a C++ compiler.
import { mkdirSync, readdirSync, renameSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { defines, flags, includes, root, sources } from "../inputs.mjs";
import { run } from "./programs.mjs";

/** @typedef {import("./programs.mjs").Command} Command */

/** @type {{ include_dir: string, def_paths: { node_api_def: string } }} */
const nodeApi = createRequire(import.meta.url)("node-api-headers");
const isWindows = process.platform === "win32";
const OBJECTS = "build/objects";
const ADDON = "build/Release/graticule.node";

/** @param {string} path */
const modified = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** @param {string} source */
const objectOf = (source) => `${OBJECTS}/${source}${isWindows ? ".obj" : ".o"}`;

function newestHeader() {
  const names = readdirSync(join(root, "native"), { recursive: true, encoding: "utf8" });
  return Math.max(...names.filter((n) => n.endsWith(".h")).map((n) => modified(`native/${n}`)));
}

/** @param {string} source @param {string} object */
function compileArguments(source, object) {
  const folders = ["native", ...includes(), nodeApi.include_dir];
  const common = [...defines().map((d) => `-D${d}`), ...folders.map((f) => `-I${f}`), "-c", source];
  return isWindows
    ? ["-nologo", "-O2", "-EHsc", "-MT", "-std:c++17", "-bigobj", ...common, `-Fo${object}`]
    : [...flags(), "-fPIC", "-pthread", ...common, "-o", object];
}

/** @param {Command} compiler @param {string[]} objects @param {string} output */
async function link(compiler, objects, output) {
  if (isWindows) {
    const imports = `${OBJECTS}/node_api.lib`;
    const definition = `-def:${nodeApi.def_paths.node_api_def}`;
    await run(["lib", "-nologo", definition, `-machine:${process.arch}`, `-out:${imports}`], "lib");
    return run(["link", "-nologo", "-dll", ...objects, imports, `-out:${output}`], "Linking");
  }
  const kind =
    process.platform === "darwin" ? ["-bundle", "-undefined", "dynamic_lookup"] : ["-shared"];
  return run([...compiler, ...kind, "-pthread", ...objects, "-o", output], "Linking");
}

/** @param {Command} compiler @param {{ jobs: number, reconfigure: boolean }} options */
export async function buildDirectly(compiler, { jobs, reconfigure }) {
  const headers = newestHeader();
  /** @param {string} source */
  const isStale = (source) => modified(objectOf(source)) <= Math.max(modified(source), headers);
  const stale = sources().filter((source) => reconfigure || isStale(source));
  const queue = stale.entries();
  const work = async () => {
    for (const [index, source] of queue) {
      console.error(`[${index + 1}/${stale.length}] ${source}`);
      mkdirSync(dirname(join(root, objectOf(source))), { recursive: true });
      await run(
        [...compiler, ...compileArguments(source, objectOf(source))],
        `Compiling ${source}`,
      );
    }
  };
  await Promise.all(Array.from({ length: jobs }, work));

  const objects = sources().map(objectOf);
  if (objects.every((object) => modified(object) <= modified(ADDON))) return;
  // A running kernel has the old file mapped, so replace it instead of writing into it.
  const draft = `${OBJECTS}/graticule.node`;
  await link(compiler, objects, draft);
  mkdirSync(dirname(join(root, ADDON)), { recursive: true });
  renameSync(join(root, draft), join(root, ADDON));
}
