// Module hooks, on a thread of Node's own: they let cells import as a bundler would.
import { readFileSync, statSync } from "node:fs";
import { createRequire, type InitializeHook, type LoadHook, type ResolveHook } from "node:module";
import { extname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { MessagePort } from "node:worker_threads";
import { CELL_SCHEME, EDITION, PROVIDED_PACKAGES, stampOf } from "./provided.js";

let loadedFiles: MessagePort;

export const initialize: InitializeHook<{ port: MessagePort }> = ({ port }) => {
  loadedFiles = port;
};

const OWN_FILES = new URL("../../", import.meta.url).href;
const ENDINGS = ["", ".ts", ".mts", ".js", ".mjs", ".cjs", ".json", "/index.ts", "/index.js"];
const isPath = (specifier: string): boolean => /^(\.{0,2}\/|\.{1,2}$|file:)/.test(specifier);

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function findFile(specifier: string, parent: string): string {
  const path = fileURLToPath(new URL(specifier, parent));
  const candidates = [...ENDINGS.map((end) => path + end), path.replace(/\.(m?)js$/, ".$1ts")];
  const found = candidates.find(isFile);
  if (found) return pathToFileURL(found).href;
  throw new Error(`Cannot import "${specifier}": there is no file ${path}`);
}

function findAsRequired(specifier: string, parent: string, error: unknown): string {
  try {
    return pathToFileURL(createRequire(parent).resolve(specifier)).href;
  } catch {
    if ((error as NodeJS.ErrnoException).code !== "ERR_MODULE_NOT_FOUND") throw error;
    const name = specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
    throw new Error(
      `Cannot find "${specifier}"; to install it, run a cell with: %npm install ${name}`,
    );
  }
}

export const resolve: ResolveHook = async (asked, context, next) => {
  const request = asked.startsWith(CELL_SCHEME) ? new URL(asked).searchParams : undefined;
  const specifier = request?.get("specifier") ?? asked;
  const parentURL = request?.get("parent") ?? context.parentURL ?? "";
  // Only cells and the user's own files have an edition; packages are left to Node.
  const edition = parentURL.startsWith("file:") && new URL(parentURL).searchParams.get(EDITION);
  if (!edition) return next(asked, context);
  if (PROVIDED_PACKAGES.includes(specifier)) return next(specifier, { parentURL: import.meta.url });
  let url: string;
  try {
    const target = isPath(specifier) ? findFile(specifier, parentURL) : specifier;
    ({ url } = await next(target, { parentURL }));
  } catch (error) {
    if (isPath(specifier)) throw error;
    url = findAsRequired(specifier, parentURL, error);
  }
  if (url.startsWith(OWN_FILES)) return { url, shortCircuit: true };
  const isUsers =
    url.startsWith("file:") && (!url.includes("/node_modules/") || url.endsWith(".json"));
  return { url: isUsers ? `${url}?${EDITION}=${edition}` : url, shortCircuit: true };
};

async function transpile(path: string, text: string): Promise<string> {
  const { transform } = await import("esbuild");
  const target = `node${process.versions.node}`;
  const options = { loader: "ts", format: "esm", sourcemap: "inline", target } as const;
  try {
    return (await transform(text, { ...options, sourcefile: pathToFileURL(path).href })).code;
  } catch (error) {
    const [first] = (error as import("esbuild").TransformFailure).errors ?? [];
    if (!first?.location) throw error;
    throw new SyntaxError(
      `${path}:${first.location.line}:${first.location.column + 1}: ${first.text}`,
    );
  }
}

function jsonModule(path: string, text: string): string {
  try {
    JSON.parse(text);
  } catch (error) {
    throw new SyntaxError(`${path} is not JSON: ${(error as Error).message}`);
  }
  return `export default JSON.parse(${JSON.stringify(text)});`;
}

const MODULE_SYNTAX = /^\s*(import\s*[\s{*"']|export\s*[\s{*])/m;

export const load: LoadHook = async (url, context, next) => {
  if (!url.startsWith("file:") || !new URL(url).searchParams.has(EDITION))
    return next(url, context);
  const path = fileURLToPath(url);
  loadedFiles.postMessage([path, stampOf(path)]);
  const text = readFileSync(path, "utf8").replace(/^\uFEFF/, "");
  const module = (source: string) => ({ format: "module", source, shortCircuit: true }) as const;
  const extension = extname(path);
  if (extension === ".json") return module(jsonModule(path, text));
  if (extension === ".ts" || extension === ".mts") return module(await transpile(path, text));
  return extension === ".js" && MODULE_SYNTAX.test(text) ? module(text) : next(url, context);
};
