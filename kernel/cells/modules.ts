import { createRequire, isBuiltin, register } from "node:module";
import { isAbsolute, join } from "node:path";
import { pathToFileURL } from "node:url";
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { CELL_SCHEME, EDITION, PROVIDED_PACKAGES, stampOf } from "./provided.js";

type Namespace = Record<string, unknown>;

/** Node cannot see all that a CommonJS module or a JSON file exports, but has it in `default`. */
function withDefaultSpread(namespace: Namespace): Namespace {
  const main = namespace.default as Namespace | undefined;
  if (Object(main) !== main || !main || Array.isArray(main)) return namespace;
  if (main.__esModule) return { default: main, ...main };
  return Object.keys(main).every((name) => name in namespace)
    ? namespace
    : { ...main, ...namespace };
}

/** Loads what cells import, from the notebook's folder. */
export class Modules {
  /** A file that would stand beside the notebook. */
  readonly url: string = pathToFileURL(join(process.cwd(), "notebook.ts")).href;
  readonly #require = createRequire(this.url);
  readonly #prepare: (name: string) => Promise<object | undefined>;
  readonly #stamps = new Map<string, string>();
  readonly #provided = new Map<string, Namespace>();
  #loadedFiles: MessagePort | undefined;
  #edition = 1;

  /** `prepare` is called before a provided package is imported, and may supply it. */
  constructor(prepare: (name: string) => Promise<object | undefined>) {
    this.#prepare = prepare;
  }

  async import(specifier: string): Promise<Namespace> {
    if (isBuiltin(specifier)) return import(specifier);
    if (PROVIDED_PACKAGES.includes(specifier)) return this.#importProvided(specifier);
    this.#noticeEdits();
    const query = new URLSearchParams({
      specifier: isAbsolute(specifier) ? pathToFileURL(specifier).href : specifier,
      parent: `${this.url}?${EDITION}=${this.#edition}`,
    });
    try {
      return withDefaultSpread(await import(`${CELL_SCHEME}?${query}`));
    } catch (error) {
      // Node remembers a failure, though its cause may be mended.
      this.#forget();
      throw error;
    }
  }

  /** `require`, for code that was written for it. */
  readonly require: NodeJS.Require = Object.assign(
    (name: string) => this.#provided.get(name) ?? this.#require(name),
    this.#require,
  );

  async #importProvided(name: string): Promise<Namespace> {
    const namespace =
      this.#provided.get(name) ?? (await this.#prepare(name)) ?? (await import(name));
    this.#provided.set(name, namespace);
    return namespace;
  }

  /** Hooks slow every import down, so they are installed only when one needs them. */
  #installHooks(): MessagePort {
    const { port1, port2: port } = new MessageChannel();
    // Node 26 would warn in the user's cell, in favour of a call that Node 20 does not have.
    const { noDeprecation } = process;
    Reflect.set(process, "noDeprecation", true);
    try {
      register("./hooks.js", { parentURL: import.meta.url, data: { port }, transferList: [port] });
    } finally {
      Reflect.set(process, "noDeprecation", noDeprecation);
    }
    process.setSourceMapsEnabled(true);
    return port1;
  }

  #noticeEdits(): void {
    this.#loadedFiles ??= this.#installHooks();
    const port = this.#loadedFiles;
    for (let file = receiveMessageOnPort(port); file; file = receiveMessageOnPort(port)) {
      this.#stamps.set(...(file.message as [string, string]));
    }
    if ([...this.#stamps].some(([path, stamp]) => stampOf(path) !== stamp)) this.#forget();
  }

  #forget(): void {
    for (const path of this.#stamps.keys()) delete this.#require.cache[path];
    this.#stamps.clear();
    this.#edition++;
  }
}
