// Copies in the local files that a script imports, as Node reads neither TypeScript nor bare paths.
import { build, type Plugin } from "esbuild";
import { ts } from "../cells/typescript.js";
import type { Import } from "./javascript.js";
import { isLocal } from "./variables.js";

/** Outside a notebook `tslab.display` has nowhere to draw, and does nothing as `show` does. */
const silentTslab: Plugin = {
  name: "tslab",
  setup(bundler) {
    const contents = `const silent = () => new Proxy({}, { get: () => () => {} });
      export const display = silent(), newDisplay = silent;
      export default { display, newDisplay };`;
    bundler.onResolve({ filter: /^tslab$/ }, ({ path }) => ({ path, namespace: "silent" }));
    bundler.onLoad({ filter: /^/, namespace: "silent" }, () => ({ contents }));
  },
};

/** Nor have charts: Plot would fail for want of a document, so each of its calls gives nothing. */
const silentPlot: Plugin = {
  name: "plot",
  setup(bundler) {
    const contents = `const nothing = new Proxy(() => {}, {
        get: (_, name) => (name === "then" || typeof name === "symbol" ? undefined : nothing),
        apply: () => nothing,
      });
      module.exports = Object.create(nothing);`;
    bundler.onResolve({ filter: /^@observablehq\/plot$/ }, ({ path }) => ({
      path,
      namespace: "no",
    }));
    bundler.onLoad({ filter: /^/, namespace: "no" }, () => ({ contents }));
  },
};

async function bundled(code: string, folder: string): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents: code, resolveDir: folder, sourcefile: "notebook" },
    absWorkingDir: folder,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    target: "node20",
    charset: "utf8",
    treeShaking: false,
    keepNames: true,
    plugins: [silentTslab, silentPlot],
    write: false,
    logLevel: "silent",
  }).catch(({ errors, message }) => {
    throw new Error(`the notebook's imports cannot be included: ${errors?.[0]?.text ?? message}`);
  });
  return outputFiles.map(({ text }) => text).join("");
}

/** The code with its local files. Each name in `imports` has to be there. */
export async function withLocalFiles(
  code: string,
  imports: readonly Import[],
  folder: string,
): Promise<string> {
  const { importedFiles } = ts.preProcessFile(code, true, true);
  const isCopied = (module: string) =>
    isLocal(module) || /^(tslab|@observablehq\/plot)$/.test(module);
  if (!importedFiles.some(({ fileName }) => isCopied(fileName))) return code;
  // The script takes names from a loaded module, where a missing one would just be undefined.
  const checks = imports.flatMap(({ module, names }) =>
    names
      .filter(([, exported]) => exported !== "*")
      .map(
        ([local, exported]) => `export { ${exported} as ${local} } from ${JSON.stringify(module)};`,
      ),
  );
  if (checks.length > 0) await bundled(checks.join("\n"), folder);
  return bundled(code, folder);
}
