import { createRequire, isBuiltin } from "node:module";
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

/** Parsing the doc comments in these would be half of the kernel's start; they are read on demand. */
const BULKY = [nodeTypes, ts.getDefaultLibFilePath({})].map((file) => `${slashed(dirname(file))}/`);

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
  // The library's hundreds of imports of its own files need no search.
  if (from.startsWith(LIBRARY) && /^\..*\.js$/.test(name)) {
    const resolvedFileName = slashed(join(dirname(from), name.replace(/js$/, "d.ts")));
    return { resolvedModule: { resolvedFileName, extension: ts.Extension.Dts } };
  }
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
  readonly #notifiers = new Map<string, TS.FileWatcherCallback>();
  /** Installed files whose doc comments have been asked for. */
  readonly #documented = new Set<string>();
  /** Local files that import something that is not there, in lower case. */
  readonly #unresolved = new Set<string>();

  readonly system: TS.System = {
    ...ts.sys,
    // tslab knows the cell's file by its exact name, which TypeScript lowers on other disks.
    useCaseSensitiveFileNames: true,
    readFile: (path) => this.#read(path),
    watchDirectory: () => ({ close() {} }),
    watchFile: (path, notify) => {
      if (!isInstalled(path)) this.#watched.set(path, { stamp: stampOf(path), notify });
      else this.#notifiers.set(path, notify);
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

  /** Has these files read with their doc comments. Says whether any was without. */
  document(paths: readonly string[]): boolean {
    const wanted = paths.filter((path) => this.#isUndocumented(path));
    for (const path of wanted) {
      this.#documented.add(path);
      this.#notifiers.get(path)?.(path, ts.FileWatcherEventKind.Changed);
    }
    return wanted.length > 0;
  }

  #isUndocumented(path: string): boolean {
    return BULKY.some((folder) => path.startsWith(folder)) && !this.#documented.has(path);
  }

  #read(path: string): string | undefined {
    if (path === GLOBALS_FILE) return GLOBALS;
    const text = ts.sys.readFile(path);
    return this.#isUndocumented(path) ? text?.replace(/^[ \t]*\/\*\*.*?\*\//gms, "") : text;
  }

  /** Stands in for TypeScript's `createWatchCompilerHost`. */
  createHost(roots: string[], given: TS.CompilerOptions, system: TS.System): object {
    const options = { ...given, ...OPTIONS };
    const quiet = (): void => {};
    const files = [...roots, GLOBALS_FILE];
    const host = ts.createWatchCompilerHost(files, options, system, createBuilder, quiet, quiet);
    // Saying yes makes TypeScript walk all files again, so only a failed import is tried anew.
    host.hasInvalidatedResolutions = (path) => this.#unresolved.has(path.toLowerCase());
    const libraries = ts.createModuleResolutionCache(process.cwd(), (name) => name);
    host.getModuleResolutionCache = () => libraries;
    host.resolveModuleNameLiterals = (names, from) => {
      this.#unresolved.delete(from.toLowerCase());
      return names.map(({ text }) => this.#resolve(text, from, options));
    };
    return host;
  }

  #resolve(name: string, from: string, options: TS.CompilerOptions): Resolution {
    const key = `${dirname(from)}\0${name}`;
    const resolution = this.#resolutions.get(key) ?? resolveTypes(name, from, options);
    const found = resolution.resolvedModule?.resolvedFileName;
    if (isInstalled(found ?? from)) this.#resolutions.set(key, resolution);
    else if (!found && this.#watched.has(from) && !isBuiltin(name))
      this.#unresolved.add(from.toLowerCase());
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
