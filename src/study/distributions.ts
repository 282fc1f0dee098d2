import { createRequire } from "node:module";

interface JStat {
  ibeta(x: number, a: number, b: number): number;
  ibetainv(p: number, a: number, b: number): number;
}

const jStat = (): JStat => createRequire(import.meta.url)("jstat");

/** The chance that an F ratio with these degrees of freedom is at least `ratio`. */
export function chanceOfF(ratio: number, numerator: number, denominator: number): number {
  if (Number.isNaN(ratio)) return 1;
  return jStat().ibeta(
    denominator / (denominator + numerator * ratio),
    denominator / 2,
    numerator / 2,
  );
}

/** The highest rate that `count` events in `trials` leave likely: Clopper and Pearson's 95% bound. */
export function rateBound(count: number, trials: number): number {
  return count >= trials ? 1 : jStat().ibetainv(0.95, count + 1, trials - count);
}
