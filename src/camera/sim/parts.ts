import type { Image } from "../../image/image.js";
import * as simulate from "../../simulate/index.js";
import type { Random } from "../../simulate/random.js";

/** A simulated part that a `sim:` camera can show. */
export interface Part {
  readonly name: string;
  /** It has no faulty form. */
  readonly isPerfect?: boolean;
  /** It stays in place while its reading changes. */
  readonly isFixed?: boolean;
  /** Pictures of one kind all have the same size and format. `random` repeats for a `seed`. */
  draw(wish: { seed: number; faulty: boolean; random: Random }): Scene | Promise<Scene>;
}

interface Scene {
  readonly image: Image;
  readonly truth: object;
}

/** The `sim:` cameras, by what follows the colon. */
export const PARTS: Readonly<Record<string, Part>> = {
  fusebox: {
    name: "Simulated fuse boxes",
    draw: ({ seed, faulty, random: { uniform } }) =>
      simulate.fuseBox({
        ...{ seed, x: uniform(-12, 12), y: uniform(-20, 20), angle: uniform(-8, 8) },
        ...{ light: uniform(0.9, 1.1), faults: faulty ? 1 : 0 },
      }),
  },
  bracket: {
    name: "Simulated brackets",
    draw: ({ seed, faulty, random: { uniform } }) =>
      simulate.bracket({
        ...{ seed, x: uniform(-4, 4), y: uniform(-4, 4), angle: uniform(-12, 12) },
        ...(faulty && (uniform() < 0.5 ? { burr: 1 } : { holeSpacing: 53 })),
      }),
  },
  grid: {
    name: "Simulated dot grid",
    isPerfect: true,
    draw: ({ seed }) => simulate.dotGrid({ seed }),
  },
  barcode: {
    name: "Simulated labels",
    draw: ({ seed, faulty, random: { uniform } }) =>
      simulate.barcode({
        ...{ seed, text: `LOT ${Math.floor(uniform(1000, 10_000))}`, angle: uniform(-180, 180) },
        blur: faulty ? 6 : 0.8,
      }),
  },
  lcd: {
    name: "Simulated display",
    isFixed: true,
    draw: ({ seed, faulty, random: { uniform } }) =>
      simulate.lcd({
        seed,
        text: uniform(-99, 999).toFixed(1),
        digits: 5,
        ...(faulty && { dead: "5c" }),
      }),
  },
  meter: {
    name: "Simulated gauge",
    isFixed: true,
    draw: ({ seed, faulty, random: { uniform } }) =>
      simulate.meter({ seed, value: faulty ? uniform(8.5, 10) : uniform(3, 7) }),
  },
};
