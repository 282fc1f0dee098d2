// Calls exports with bad arguments, in a process of its own, which a crash or a hang may end.
import { openSync, readFileSync, writeSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { inspect } from "node:util";
import { Worker } from "node:worker_threads";
import * as library from "../../src/index.js";
import { seededRandom } from "../../src/simulate/random.js";
import {
  Arguments,
  FIRST_IMAGE,
  type Pool,
  pick,
  type Random,
  restoreImages,
} from "./arguments.js";
import { answerOrStop, closeDevices, DEVICES, stopped } from "./devices.js";
import type { Callable, Field } from "./shapes.js";
import { HINTS, STARTS } from "./starts.js";

/** What to do; the process's argument names a file that holds it. */
export interface Plan {
  readonly seed: number;
  readonly callables: readonly Callable[];
  /** The indexes of those that are still to be tried. */
  readonly wanted: readonly number[];
  /** Calls that ended an earlier process. */
  readonly fatal: readonly string[];
  /** Bad values for each parameter and option. */
  readonly rounds: number;
  readonly mostSeconds: number;
}

/** A line of the file `log`. */
export type Entry =
  | { readonly call: string }
  | { readonly fault: string }
  | { readonly done: number; readonly worked: boolean };

const plan: Plan = JSON.parse(readFileSync(process.argv[2] ?? "", "utf8"));
const logFile = openSync("log", "w");
const log = (entry: Entry) => writeSync(logFile, `${JSON.stringify(entry)}\n`);
const pool: Pool = new Map();
const counter = new Int32Array(new SharedArrayBuffer(4));

/** Messages of the engine itself, which say nothing about the argument. */
const RAW_ERROR =
  /Cannot (read|set|destructure|convert|mix|use 'in'|perform)|is not (a function|iterable|defined)|Invalid (typed )?array|Invalid string length|allocation failed|call stack|out of bounds|^The "|^\w+: expected (?!.*got)/;
const SEARCH_TRIES = 400;
const OPTION_TRIES = 30;
const WAIT_MS = 120_000;

function randomFor(name: string): Random {
  const seed = [...name].reduce((hash, c) => Math.imul(hash, 31) + c.charCodeAt(0), plan.seed);
  return seededRandom(seed >>> 0).uniform;
}

function describe(value: unknown): string {
  if (value instanceof library.Image && value.data.length === 0) return `detached ${value}`;
  if (value instanceof library.Image && value.depth === "f32")
    return `${value} of ${value.data[0]}`;
  return inspect(value, {
    depth: 4,
    breakLength: Infinity,
    compact: true,
    maxArrayLength: 6,
    maxStringLength: 30,
  });
}

function remember({ gives }: Callable, result: unknown): void {
  const value = Array.isArray(result) && gives.length > 0 ? result[0] : result;
  if (Object(value) !== value || gives.some((name) => name in DEVICES || name === "Image")) return;
  for (const name of gives) pool.set(name, [...(pool.get(name) ?? []), value].slice(0, 12));
}

/** Makes one call, and gives its result, boxed, or nothing if it threw. */
async function attempt(callable: Callable, self: unknown, record: object) {
  const { name, owner, parameters } = callable;
  const args = parameters.map((parameter) => Reflect.get(record, parameter.name));
  while (args.length > 0 && args.at(-1) === undefined) args.pop();
  const call = `${owner ? `${owner}.` : ""}${name}(${args.map(describe).join(", ")})`.slice(0, 700);
  if (plan.fatal.includes(call)) return undefined;
  log({ call });
  Atomics.add(counter, 0, 1);
  const method = name.split(".").reduce((holder, key) => Reflect.get(Object(holder), key), self);
  let timer: AbortController | undefined;
  try {
    const result = Reflect.apply(method as () => unknown, self, args);
    if (!(result instanceof Promise)) return { result: await stopped(result) };
    if (owner && owner in DEVICES) return { result: await answerOrStop(result) };
    timer = new AbortController();
    const late = delay(WAIT_MS, undefined, timer).then(
      () => log({ fault: "never answered" }),
      () => {},
    );
    return { result: await stopped(await Promise.race([result, late])) };
  } catch (error) {
    const message = error instanceof Error ? error.message : "";
    // One that hands its work on may let the other export speak.
    const isNamed =
      message.includes(name.replace(/.*\./, "")) || message.replace(/:.*/s, "") in library;
    if (!isNamed || message.length > 1000 || RAW_ERROR.test(message))
      log({ fault: String(error).slice(0, 200) });
    return undefined;
  } finally {
    timer?.abort();
    const mayWrite = args.some((arg) => isPlain(arg) && "into" in arg);
    if (restoreImages() && !mayWrite) log({ fault: "it changed its input" });
  }
}

interface Call {
  readonly self: unknown;
  readonly record: object;
  readonly result?: unknown;
}

const isPlain = (value: unknown): value is object =>
  Object(value) === value && Object.getPrototypeOf(value) === Object.prototype;
const isSomething = (result: unknown): boolean =>
  result !== undefined && !(Array.isArray(result) && result.length === 0);

/**
 * Looks for arguments that work, so that a bad one later gets past the checks of the others. If the
 * function gives a value, they have to find something, so that it runs to its end.
 */
async function findSound(callable: Callable, most: number): Promise<Call[]> {
  const random = randomFor(callable.name);
  const maker = new Arguments(random, pool);
  const { name, owner, parameters, givesValue } = callable;
  const device = await DEVICES[owner ?? ""]?.(name);
  const owners = device ? [device] : owner ? pool.get(owner) : [library];
  const isColor = JSON.stringify(parameters).includes("colorWeight");
  const start = (owner ? undefined : await STARTS[name]?.(isColor)) ?? [];
  const found: Call[] = [];
  for (let tries = 0; owners && tries < SEARCH_TRIES && found.length < most; tries++) {
    const record = maker.fields(parameters, tries % 4 ? 0.3 : 0);
    for (const [index, { name: key }] of parameters.slice(0, start.length).entries()) {
      const [made, given] = [record[key], start[index]];
      const isOptions = key === "options" && tries > 0 && isPlain(made) && isPlain(given);
      record[key] = isOptions ? { ...made, ...given } : given;
    }
    const self = pick(random, owners);
    const outcome = await attempt(callable, self, record);
    if (!outcome || (givesValue && !isSomething(outcome.result))) continue;
    remember(callable, outcome.result);
    found.push({ self, record, ...outcome });
  }
  return found;
}

/** Sound calls that pass an option. It may need others beside it, or conflict with some. */
async function findSoundWith(callable: Callable, found: Call[], parameter: Field, field: Field) {
  const passes = ({ record }: Call) =>
    Object(Reflect.get(record, parameter.name))[field.name] !== undefined;
  if (found.some(passes)) return found.filter(passes);
  const random = randomFor(`${callable.name} ${field.name}`);
  const maker = new Arguments(random, pool);
  const guess = ({ result }: Call, tries: number): object => {
    const hints = HINTS[field.name] ?? [];
    if (tries < 4 * hints.length) return hints[tries % hints.length] ?? {};
    if (field.name === "into" && result instanceof library.Image)
      return { into: library.copyImage(result) };
    const others = tries % 2 ? maker.sound(parameter.shape, 0.2) : {};
    return { ...Object(others), [field.name]: maker.sound(field.shape) };
  };
  for (let tries = 0; tries < OPTION_TRIES; tries++) {
    const base = pick(random, found);
    // The planes of a colour space exclude those of the others.
    const kept = tries % 5 === 4 ? {} : Reflect.get(base.record, parameter.name);
    const first = tries % 3 === 2 ? maker.fields(callable.parameters.slice(0, 1), 0) : {};
    const record = {
      ...base.record,
      ...first,
      [parameter.name]: { ...kept, ...guess(base, tries) },
    };
    if (await attempt(callable, base.self, record)) return [{ self: base.self, record }];
  }
  return found;
}

/** Each parameter, and each field of one, as a way to spoil a call. */
function targetsOf({ parameters }: Callable): [Field, Field?][] {
  return parameters.flatMap((parameter): [Field, Field?][] => {
    const fields = parameter.shape.is === "record" ? parameter.shape.fields : [];
    const whole: [Field][] = Array(parameter.shape.is === "record" ? 1 : 3).fill([parameter]);
    return [...whole, ...fields.map((field): [Field, Field] => [parameter, field])];
  });
}

async function spoil(callable: Callable): Promise<boolean> {
  // These draw a scene or start a thread for each call.
  const isCostly = /^(simulate\.|openCamera$)/.test(callable.name);
  const found = await findSound(callable, isCostly ? 1 : 4);
  const random = randomFor(`${callable.name} spoiled`);
  const maker = new Arguments(random, pool);
  for (const [parameter, field] of found.length > 0 ? targetsOf(callable) : []) {
    const bases =
      field && !isCostly ? await findSoundWith(callable, found, parameter, field) : found;
    for (let round = 0; round < plan.rounds / (isCostly ? 8 : 1); round++) {
      const { self, record } = pick(random, bases);
      const inner = Reflect.get(record, parameter.name) ?? maker.sound(parameter.shape, 0);
      const spoiled = field
        ? { ...record, [parameter.name]: maker.spoilField(inner, field) }
        : maker.spoilField(record, parameter);
      await attempt(callable, self, spoiled);
    }
  }
  await closeDevices();
  return found.length > 0;
}

const workerData = { counter, mostSeconds: plan.mostSeconds, mostBytes: 2 ** 31 };
new Worker(new URL("watchdog.mjs", import.meta.url), { workerData, execArgv: [] });
await library.writeImage("dots.png", FIRST_IMAGE);
pool
  .set("Image", [FIRST_IMAGE])
  .set("Camera", [await library.openCamera("dots.png", { loop: true })]);
const needed = JSON.stringify(
  plan.wanted.map((index) => plan.callables[index]).map((one) => [one?.owner, one?.parameters]),
);
const makers = plan.callables.filter(({ gives }) =>
  gives.some((name) => name !== "Image" && needed.includes(`"${name}"`)),
);
// Twice, because one maker may need what another makes.
for (const maker of [...makers, ...makers]) await findSound(maker, 2);
await closeDevices();
const { truth } = library.simulate.bracket({ width: 96 });
pool
  .set("BracketTruth", [truth])
  .set("TrueMap", [truth])
  .set("WorldMapping", [library.simpleCalibration(FIRST_IMAGE, { pixelSize: 1 })]);
for (const index of plan.wanted)
  log({ done: index, worked: await spoil(plan.callables[index] as Callable) });
process.exit(0);
