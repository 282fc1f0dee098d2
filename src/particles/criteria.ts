import { check, checkOptions, isRecord } from "../checks/check.js";
import { anEnd, isPair, type ValueRange } from "../checks/limits.js";
import { flag, guard, number, range } from "../checks/rules.js";
import { quote } from "../checks/wording.js";
import { isInWorld } from "./catalog.js";
import { checkMeasurement } from "./find.js";
import type { Measurement, WorldMeasurement } from "./types.js";

/** Limits on one measurement. NaN is within none. */
export interface ParticleLimits {
  /** The lowest value that passes. @defaultValue no limit */
  readonly min?: number;
  /** The highest value that passes. @defaultValue no limit */
  readonly max?: number;
  /** The lowest value that no longer passes. @defaultValue no limit */
  readonly below?: number;
  /** Passes the values outside the limits instead. @defaultValue false */
  readonly exclude?: boolean;
}

/**
 * What a particle has to meet, all at once: limits or an exact value for each measurement. It is
 * plain data, so it can be saved or tuned.
 *
 * @example
 * { area: { min: 30 }, holeCount: 0, touchesBorder: false, world: { maxFeret: { max: 2.5 } } }
 */
export type ParticleCriteria = {
  readonly [Name in Exclude<Measurement, "outline" | "touchesBorder">]?:
    | ParticleLimits
    | ValueRange
    | number;
} & {
  readonly touchesBorder?: boolean;
  /** Limits in the units of the calibration. */
  readonly world?: { readonly [Name in WorldMeasurement]?: ParticleLimits | ValueRange | number };
};

/** One checked test of one measurement. */
export interface Condition {
  readonly name: Exclude<Measurement, "outline">;
  readonly inWorld: boolean;
  readonly holds: (value: number) => boolean;
}

const aCriteria = guard("criteria such as { area: { min: 30 } }, or a list of them", isRecord);
const limitRules = { min: anEnd, max: anEnd, below: anEnd, exclude: flag };

function testOf(caller: string, name: string, wanted: unknown): Condition["holds"] {
  if (name === "touchesBorder" || typeof wanted === "number") {
    check(caller, name, wanted, name === "touchesBorder" ? flag : number());
    return (value) => value === Number(wanted);
  }
  if (isPair(wanted)) {
    check(caller, name, wanted, range(anEnd));
    return (value) => value >= wanted[0] && value <= wanted[1];
  }
  check(
    caller,
    name,
    wanted,
    guard("a number, [low, high], or limits such as { min: 30 }", isRecord),
  );
  const limits = wanted as ParticleLimits;
  checkOptions(`${caller}: ${name}`, limits, limitRules);
  const { min = -Infinity, max = Infinity, below, exclude = false } = limits;
  if (min > Math.min(max, below ?? max)) {
    throw new RangeError(`${caller}: the limits of ${name} cross, ${quote(limits)}; swap them`);
  }
  return (value) => (value >= min && value <= max && !(value >= (below ?? Number.NaN))) !== exclude;
}

function conditionsOf(caller: string, criteria: unknown, inWorld: boolean): Condition[] {
  check(caller, inWorld ? "world" : "criteria", criteria, aCriteria);
  return Object.entries(criteria as object).flatMap(([name, wanted]) => {
    if (wanted === undefined) return [];
    if (name === "world" && !inWorld) return conditionsOf(caller, wanted, true);
    checkMeasurement(caller, name);
    if (name === "outline") throw new TypeError(`${caller}: outline is no number; use a function`);
    if (inWorld && !isInWorld(name)) {
      throw new TypeError(`${caller}: ${name} has no world unit; move it out of world`);
    }
    return [{ name, inWorld, holds: testOf(caller, name, wanted) }];
  });
}

/** Checks criteria. A particle matches if it meets every condition of at least one alternative. */
export function alternativesOf(
  caller: string,
  criteria: ParticleCriteria | readonly ParticleCriteria[],
): Condition[][] {
  return [criteria].flat().map((one) => conditionsOf(caller, one, false));
}
