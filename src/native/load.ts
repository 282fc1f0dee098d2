import { createRequire } from "node:module";
import { dirname, join, toNamespacedPath } from "node:path";
import type { RuntimeKernels } from "./runtime.js";

const require = createRequire(import.meta.url);

/** The folder with the addon's sources and its build script. */
export const nativeFolder: string = join(
  dirname(require.resolve("graticule/package.json")),
  "native",
);

interface Loaded {
  readonly file: string;
  readonly addon: RuntimeKernels;
}

const resident = new Set<string>();
let loaded: Loaded | undefined;

/** A source build if there is one, else the prebuilt addon. Neither configures nor builds it. */
export function loadAddon(): Loaded {
  if (loaded) return loaded;
  const locate: { loadAddon(): Loaded } = require(join(nativeFolder, "locate.cjs"));
  loaded = locate.loadAddon();
  keepAddonsLoaded();
  return loaded;
}

/** The addon, for those who can do without: the kernel also runs before it is built. */
export function addonIfBuilt(): RuntimeKernels | undefined {
  try {
    return loadAddon().addon;
  } catch {
    return undefined;
  }
}

/**
 * Call this after loading a native package. Node would unload it when a worker thread that loaded
 * it ends, and canvas, sharp, zeromq and our own threads all outlive that.
 */
export function keepAddonsLoaded(): void {
  const addon = addonIfBuilt();
  if (!addon) return;
  for (const file of Object.keys(require.cache)) {
    if (!file.endsWith(".node") || resident.has(file)) continue;
    // Windows knows the library by the path that Node gave it.
    if (addon.keepLoaded(toNamespacedPath(file)) || addon.keepLoaded(file)) resident.add(file);
  }
}
