import { keepAddonsLoaded } from "./load.js";

/** The sharp package, loaded on first use. */
export async function loadSharp(): Promise<typeof import("sharp").default> {
  const { default: sharp } = await import("sharp");
  keepAddonsLoaded();
  return sharp;
}
