import type { DisplayHandle, Host } from "../../src/host/host.js";
import { onTslabDisplay } from "../cells/tslab.js";

function connectTslab(host: Host): void {
  const handles = new Map<string | undefined, DisplayHandle>();
  onTslabDisplay(({ data, transient: { display_id: id } }, update) => {
    const handle = update ? handles.get(id) : undefined;
    if (handle) handle.update(data);
    else handles.set(id, host.display(data));
  });
}

type Plot = typeof import("@observablehq/plot");

/**
 * Plot, drawing on our document unless told otherwise. A global `window` would do the same, but
 * would make other packages take the kernel for a browser.
 */
async function plotWithDocument(): Promise<Plot> {
  const { plotDocument } = await import("../../src/display/document.js");
  const [library, document] = await Promise.all([import("@observablehq/plot"), plotDocument()]);
  const inWindow = <Args extends unknown[], Drawn>(draw: (...args: Args) => Drawn) =>
    function (this: unknown, ...args: Args): Drawn {
      if ("window" in globalThis) return draw.apply(this, args);
      Reflect.set(globalThis, "window", { document });
      try {
        return draw.apply(this, args);
      } finally {
        Reflect.deleteProperty(globalThis, "window");
      }
    };
  const { prototype } = library.Mark;
  prototype.plot = inWindow(prototype.plot);
  return { ...library, plot: inWindow(library.plot), legend: inWindow(library.legend) };
}

/** Readies a package that the kernel provides, before its first import. */
export async function preparePackage(name: string, host: Host): Promise<object | undefined> {
  if (name === "tslab") connectTslab(host);
  return name === "@observablehq/plot" ? plotWithDocument() : undefined;
}
