// Aravis 0.8, loaded at run time. Its calls block, so they belong on a thread of their own.
import koffi, { type LibraryHandle } from "koffi";

/** A pointer to one of Aravis's objects. */
export type Handle = bigint;

const LIBRARIES: Partial<Record<NodeJS.Platform, readonly string[]>> = {
  darwin: ["", "/opt/homebrew/lib/", "/usr/local/lib/"].map((at) => `${at}libaravis-0.8.0.dylib`),
  win32: ["libaravis-0.8-0.dll", "aravis-0.8-0.dll"],
};

/** How to get Aravis on this system. */
export function aravisRemedy(): string {
  const commands: Partial<Record<NodeJS.Platform, string>> = {
    darwin: "brew install aravis",
    win32: "in MSYS2: pacman -S mingw-w64-x86_64-aravis",
  };
  const command = commands[process.platform] ?? "apt install libaravis-0.8-0";
  return `install Aravis 0.8 (${command}), or name its library in GRATICULE_ARAVIS`;
}

/** A thread that ends unloads its libraries, but GLib cannot register a type for a second time. */
function keepLoaded(name: string): void {
  const LAZY = 1;
  if (process.platform !== "win32") koffi.load(null).func("void *dlopen(str, int)")(name, LAZY);
  else koffi.load("kernel32.dll").func("void * __stdcall LoadLibraryW(str16)")(name);
}

function loadFirst(names: readonly string[]): LibraryHandle | undefined {
  for (const name of names) {
    try {
      const library = koffi.load(name);
      keepLoaded(name);
      return library;
    } catch {
      // The next name may be there.
    }
  }
  return undefined;
}

let loaded: LibraryHandle[] | undefined;

function libraries(): LibraryHandle[] {
  if (loaded) return loaded;
  const { GRATICULE_ARAVIS: own } = process.env;
  const aravis = loadFirst(own ? [own] : (LIBRARIES[process.platform] ?? ["libaravis-0.8.so.0"]));
  if (!aravis) throw new Error(`it needs Aravis; ${aravisRemedy()}`);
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
  throw new Error(
    `this Aravis has no ${/\w+(?=\()/.exec(prototype)}; install 0.8.23 or a later 0.8`,
  );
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

/** Such as "0.8.26". Throws, with the remedy, if there is no Aravis. */
export function aravisVersion(): string {
  return ["major", "minor", "micro"]
    .map((part) => call(`uint arv_get_${part}_version()`))
    .join(".");
}
