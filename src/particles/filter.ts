import { check, checkOptions } from "../checks/check.js";
import { flag, guard } from "../checks/rules.js";
import { anImage } from "../image/checks.js";
import type { Image } from "../image/image.js";
import type { IntoOptions } from "../image/output.js";
import { type Columns, pixelColumns, worldColumns } from "./columns.js";
import { alternativesOf, type Condition, type ParticleCriteria } from "./criteria.js";
import { checkHasSource, type FindParticlesOptions, findRules, surveyOf } from "./find.js";
import { mappingOf, measureRows, type Row, type Survey } from "./rows.js";
import { checkSegmented, paintSet, subset } from "./set.js";
import type { Measurement, Particle } from "./types.js";

/** Whether matches are kept or dropped. */
export interface SelectParticlesOptions {
  /** Drops the particles that match, and keeps the others. @defaultValue false */
  readonly exclude?: boolean;
}

/** `measure` says what a predicate is given. What lies outside `roi` becomes 0. */
export interface FilterParticlesOptions<M extends Measurement = Measurement>
  extends FindParticlesOptions<M>,
    SelectParticlesOptions,
    IntoOptions {}

type Test = (index: number) => boolean;

function matcherOf(
  alternatives: readonly Condition[][],
  valuesOf: (condition: Condition) => ArrayLike<number>,
): Test {
  const tests = alternatives.map((conditions) =>
    conditions.map((condition): Test => {
      const values = valuesOf(condition);
      return (i) => condition.holds(values[i] ?? Number.NaN);
    }),
  );
  return (i) => tests.some((all) => all.every((holds) => holds(i)));
}

function uncalibrated(caller: string): TypeError {
  return new TypeError(`${caller}: world limits need a calibrated image; attach a calibration`);
}

function criteriaTest(survey: Survey, alternatives: readonly Condition[][]): Test {
  const { caller, set, source } = survey;
  const mapping = mappingOf(survey);
  const pixels = pixelColumns(caller, set, source);
  const world: Columns | undefined = mapping && worldColumns(set, mapping);
  return matcherOf(alternatives, ({ name, inWorld }) => {
    checkHasSource(caller, [name], source);
    if (!inWorld) return pixels(name);
    if (!world) throw uncalibrated(caller);
    return world(name);
  });
}

/**
 * Keeps the particles of a binary or label image that match, and clears the rest.
 *
 * @param criteria Limits that must all hold; a list of such, of which one must hold; or a function
 * of the particle, which has the basic measurements and those that `measure` lists.
 * @example
 * filterParticles(binary, { area: { min: 30 }, touchesBorder: false });
 * filterParticles(binary, (p) => p.solidity < 0.9, { measure: ["solidity"] });
 */
export function filterParticles<M extends Measurement = never>(
  image: Image,
  criteria: ParticleCriteria | readonly ParticleCriteria[] | ((particle: Particle<M>) => boolean),
  options?: FilterParticlesOptions<M> & { readonly measure?: readonly M[] },
): Image;
/** The same, with a function that is given every measurement. */
export function filterParticles(
  image: Image,
  criteria: (particle: Particle<Measurement>) => boolean,
  options: FilterParticlesOptions & { readonly measure: "all" },
): Image;
export function filterParticles(
  image: Image,
  criteria: ParticleCriteria | readonly ParticleCriteria[] | ((particle: never) => boolean),
  options: FilterParticlesOptions = {},
): Image {
  const caller = "filterParticles";
  checkSegmented(caller, image);
  checkOptions(caller, options, { ...findRules, exclude: flag, into: anImage });
  const survey = surveyOf(caller, image, options);
  let matches: Test;
  if (typeof criteria === "function") {
    const rows = measureRows(survey);
    matches = (i) => Boolean(criteria(rows[i] as never));
  } else matches = criteriaTest(survey, alternativesOf(caller, criteria));
  const { exclude = false, into } = options;
  const kept = subset(survey.set, (i) => matches(i) !== exclude);
  return paintSet(caller, kept, into);
}

const aParticleList = guard(
  "a list of particles, as findParticles gives",
  (value) => Array.isArray(value) && value.findIndex((item) => item !== Object(item)) < 0,
);

function measuredValue(particle: Row, { name, inWorld }: Condition): number {
  const holder = inWorld ? (particle.world as Row | undefined) : particle;
  if (!holder) throw uncalibrated("selectParticles");
  // JSON turns NaN into null.
  if (holder[name] !== undefined) return Number(holder[name] ?? Number.NaN);
  throw new TypeError(
    `selectParticles: ${name} was not measured; pass measure: ["${name}"] to findParticles`,
  );
}

/**
 * Keeps the measured particles that meet some criteria, as {@link filterParticles} does on an
 * image. To select by a function, use the list's own `filter`.
 */
export function selectParticles<P extends Particle>(
  particles: readonly P[],
  criteria: ParticleCriteria | readonly ParticleCriteria[],
  options: SelectParticlesOptions = {},
): P[] {
  check("selectParticles", "particles", particles, aParticleList);
  checkOptions("selectParticles", options, { exclude: flag });
  const matches = matcherOf(alternativesOf("selectParticles", criteria), (condition) =>
    particles.map((particle) => measuredValue(particle, condition)),
  );
  const { exclude = false } = options;
  return particles.filter((_, i) => matches(i) !== exclude);
}
