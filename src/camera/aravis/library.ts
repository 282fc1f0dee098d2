// Aravis 0.8, loaded at run time. Its calls block, so they belong on a thread of their own.
import koffi, { type LibraryHandle } from "koffi";
import { keepAddonsLoaded } from "../../native/load.js";
import { messageOf } from "../waiting.js";

keepAddonsLoaded();

/** A pointer to one of Aravis's objects. */
export type Handle = bigint;

/** `arv_buffer_get_image_data` came with 0.8.25. The series after 0.8 has other signatures. */
const OLDEST_MICRO = 25;
const SUPPORTED = `0.8.${OLDEST_MICRO} or a later 0.8`;

/** The names that a series' library has on a system, also in places where the system does not look. */
export function libraryNames(series: string, platform: string = process.platform): string[] {
  if (platform === "darwin") {
    const folders = ["", "/opt/homebrew/lib/", "/usr/local/lib/", "/opt/local/lib/"];
    return folders.map((folder) => `${folder}libaravis-${series}.0.dylib`);
  }
  if (platform !== "win32") return [`libaravis-${series}.so.0`];
  const name = `aravis-${series}-0.dll`;
  // MSYS2 does not put its libraries on PATH.
  const msys = ["ucrt64", "mingw64", "clang64"].map((at) => `C:\\msys64\\${at}\\bin\\lib${name}`);
  return [`lib${name}`, name, ...msys];
}

function aravisRemedy(): string {
  const commands: Partial<Record<NodeJS.Platform, string>> = {
    darwin: "brew install aravis",
    win32: "in MSYS2: pacman -S mingw-w64-x86_64-aravis",
  };
  const command = commands[process.platform] ?? "apt install libaravis-0.8-0";
  return `install Aravis ${SUPPORTED} (${command}), or name its library in GRATICULE_ARAVIS`;
}

/** A thread that ends unloads its libraries, but GLib cannot register a type for a second time. */
function keepLoaded(name: string): void {
  const LAZY = 1;
  if (process.platform !== "win32") koffi.load(null).func("void *dlopen(str, int)")(name, LAZY);
  else koffi.load("kernel32.dll").func("void * __stdcall LoadLibraryW(str16)")(name);
}

function load(name: string): LibraryHandle {
  const library = koffi.load(name);
  keepLoaded(name);
  return library;
}

function loadFirst(names: readonly string[]): LibraryHandle | undefined {
  for (const name of names) {
    try {
      return load(name);
    } catch {
      // The next name may be there.
    }
  }
  return undefined;
}

function findAravis(): LibraryHandle {
  const { GRATICULE_ARAVIS: own } = process.env;
  try {
    // A later series is looked for only to be refused by name.
    const aravis = own ? load(own) : loadFirst(["0.8", "0.10"].flatMap((at) => libraryNames(at)));
    if (aravis) return aravis;
  } catch (error) {
    throw new Error(`GRATICULE_ARAVIS does not load (${messageOf(error)}); ${aravisRemedy()}`);
  }
  throw new Error(`it needs Aravis; ${aravisRemedy()}`);
}

function versionOf(aravis: LibraryHandle): number[] | undefined {
  try {
    return ["major", "minor", "micro"].map((part) =>
      aravis.func(`uint arv_get_${part}_version()`)(),
    );
  } catch {
    return undefined;
  }
}

function requireSupported(aravis: LibraryHandle): void {
  const version = versionOf(aravis);
  const [major, minor, micro = 0] = version ?? [];
  if (major === 0 && minor === 8 && micro >= OLDEST_MICRO) return;
  const found = version ? `Aravis ${version.join(".")}` : "an Aravis too old to tell its version";
  const remedy =
    minor === undefined || (major === 0 && minor <= 8)
      ? "upgrade it or build it from source"
      : "install that beside it";
  throw new Error(
    `${found} is not supported; it needs ${SUPPORTED}: ${remedy}, and name its library in GRATICULE_ARAVIS if it is not found`,
  );
}

let loaded: LibraryHandle[] | undefined;

function libraries(): LibraryHandle[] {
  if (loaded) return loaded;
  const aravis = findAravis();
  requireSupported(aravis);
  // Elsewhere, GLib's functions are found through the library that depends on it.
  const glib = (process.platform === "win32" ? ["glib", "gobject", "gio"] : []).flatMap(
    (name) => loadFirst([`lib${name}-2.0-0.dll`, `${name}-2.0-0.dll`]) ?? [],
  );
  loaded = [aravis, ...glib];
  return loaded;
}

const functions = new Map<string, (...args: unknown[]) => unknown>();

function lookUp(prototype: string): (...args: unknown[]) => unknown {
  for (const library of libraries()) {
    try {
      return library.func(prototype);
    } catch {
      // It may be in the next library.
    }
  }
  throw new Error(`this Aravis has no ${/\w+(?=\()/.exec(prototype)}; install ${SUPPORTED}`);
}

/** Calls a C function, which is given by its prototype. */
export function call<T = number>(prototype: string, ...args: unknown[]): T {
  const known = functions.get(prototype) ?? lookUp(prototype);
  functions.set(prototype, known);
  return known(...args) as T;
}

const gError = koffi.struct({ domain: "uint32_t", code: "int", message: "const char *" });

/** The same for a function that has a last argument `GError **`, which becomes an exception. */
export function attempt<T = number>(prototype: string, ...args: unknown[]): T {
  const error: [Handle | null] = [null];
  const value = call<T>(prototype.replace(/\)$/, ", _Out_ void **)"), ...args, error);
  if (!error[0]) return value;
  const { message } = koffi.decode(error[0], gError);
  call("void g_error_free(void *)", error[0]);
  throw new Error(message);
}

/** Gives up a reference to an object. */
export function unref(object: Handle): void {
  call("void g_object_unref(void *)", object);
}

/** Whether an object is of a type or has an interface, such as "gc_integer". */
export function isA(object: Handle, type: string): boolean {
  const id = call(`size_t arv_${type}_get_type()`);
  return call<number>("int g_type_check_instance_is_a(void *, size_t)", object, id) !== 0;
}

/** Such as "0.8.26". Throws, with the remedy, if there is no Aravis that is supported. */
export function aravisVersion(): string {
  return versionOf(libraries()[0] as LibraryHandle)?.join(".") ?? "";
}

/** Whether Aravis was built with USB3 Vision. */
export function hasUsb(): boolean {
  return Array.from({ length: call("uint arv_get_n_interfaces()") }, (_, index) =>
    call<string>("str arv_get_interface_id(uint)", index),
  ).includes("USB3Vision");
}
