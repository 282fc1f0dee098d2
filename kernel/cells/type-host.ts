import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type * as TS from "@tslab/typescript-for-tslab";
import { packageRoot } from "../setup/package.js";
import { PROVIDED_PACKAGES, stampOf } from "./provided.js";
import { ts } from "./typescript.js";

const slashed = (path: string): string => path.replaceAll("\\", "/");

const LIBRARY = slashed(join(packageRoot, "dist", "src"));
const GLOBALS_FILE = slashed(join(packageRoot, "dist", "kernel", "cell-globals.d.ts"));
const GLOBALS = `
/** Asks the person at the notebook for a line of text, and waits. An empty answer gives \`fallback\`. */
declare function prompt(message?: string, fallback?: string, options?: { password?: boolean }): string;
interface ImportMeta { url: string; dirname: string }
`;

const nodeTypes = createRequire(import.meta.url).resolve("@types/node/package.json");

const OPTIONS: TS.CompilerOptions = {
  lib: ["lib.es2023.d.ts"],
  types: ["node"],
  typeRoots: [slashed(dirname(dirname(nodeTypes)))],
  // So that the inferred type of a variable can be written down for later cells.
  paths: { graticule: [`${LIBRARY}/index.d.ts`], "graticule/*": [`${LIBRARY}/*`] },
  pathsBasePath: LIBRARY,
  allowImportingTsExtensions: true,
  emitDeclarationOnly: true,
  checkJs: false,
};

const isInstalled = (path: string): boolean =>
  path.includes("/node_modules/") || path.startsWith(LIBRARY);

function resolveTypes(name: string, from: string, options: TS.CompilerOptions): Resolution {
  const origin = PROVIDED_PACKAGES.includes(name) ? GLOBALS_FILE : from;
  const { Bundler, Node10 } = ts.ModuleResolutionKind;
  const attempt = (moduleResolution: TS.ModuleResolutionKind): Resolution => {
    const settings = { ...options, moduleResolution, customConditions: ["node"] };
    return { resolvedModule: ts.resolveModuleName(name, origin, settings, ts.sys).resolvedModule };
  };
  const modern = attempt(Bundler);
  if (modern.resolvedModule?.extension.endsWith("ts")) return modern;
  const classic = attempt(Node10);
  return classic.resolvedModule?.extension.endsWith("ts") || !modern.resolvedModule
    ? classic
    : modern;
}

type Resolution = TS.ResolvedModuleWithFailedLookupLocations;

/**
 * The files that cells are checked against. Nothing is watched: edits are looked for just before
 * each check, so that a file saved a moment ago counts.
 */
export class TypeHost {
  readonly #watched = new Map<string, { stamp: string; notify: TS.FileWatcherCallback }>();
  readonly #resolutions = new Map<string, Resolution>();

  readonly system: TS.System = {
    ...ts.sys,
    readFile: (path) => (path === GLOBALS_FILE ? GLOBALS : ts.sys.readFile(path)),
    watchDirectory: () => ({ close() {} }),
    watchFile: (path, notify) => {
      if (!isInstalled(path)) this.#watched.set(path, { stamp: stampOf(path), notify });
      return { close: () => this.#watched.delete(path) };
    },
  };

  noticeEdits(): void {
    for (const [path, file] of this.#watched) {
      const stamp = stampOf(path);
      if (stamp === file.stamp) continue;
      file.stamp = stamp;
      file.notify(path, ts.FileWatcherEventKind.Changed);
    }
  }

  /** Stands in for TypeScript's `createWatchCompilerHost`. */
  createHost(roots: string[], given: TS.CompilerOptions, system: TS.System): object {
    const options = { ...given, ...OPTIONS };
    const quiet = (): void => {};
    const files = [...roots, GLOBALS_FILE];
    const host = ts.createWatchCompilerHost(files, options, system, createBuilder, quiet, quiet);
    host.hasInvalidatedResolutions = (path) => !isInstalled(path);
    host.resolveModuleNameLiterals = (names, from) =>
      names.map(({ text }) => this.#resolve(text, from, options));
    return host;
  }

  #resolve(name: string, from: string, options: TS.CompilerOptions): Resolution {
    const key = `${dirname(from)}\0${name}`;
    const resolution = this.#resolutions.get(key) ?? resolveTypes(name, from, options);
    const found = resolution.resolvedModule?.resolvedFileName;
    if (isInstalled(found ?? from)) this.#resolutions.set(key, resolution);
    return resolution;
  }
}

/** A builder that keeps no state, and has only the cell itself checked and declared. */
const createBuilder: TS.CreateProgram<TS.BuilderProgram> = (roots, options, host, old) => {
  const builder = ts.createAbstractBuilder(roots, options, host, old);
  // The converter reads the cell's names before it asks for a checker, which is slow to make.
  const { bindSourceFile } = ts as unknown as Record<string, (...args: unknown[]) => void>;
  for (const file of builder.getSourceFiles()) bindSourceFile?.(file, options);
  return Object.assign(builder, { getAllDependencies: (file: TS.SourceFile) => [file.fileName] });
};
