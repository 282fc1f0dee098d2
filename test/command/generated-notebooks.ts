// Notebooks whose cells declare a few names again and again, in every way, and use them from
// everywhere. Each one passes the kernel's type check, and prints as it goes.
import fc from "fast-check";

/** `escape` is a global too, until a cell declares it. */
const NUMBERS = ["a", "b", "escape"];
const FUNCTIONS = ["f", "h"];

/** A file that prints as it loads, and whose export changes. */
export const LOCAL_FILE = `console.log("loaded");
export let count: number = 5;
export function next(): number { return ++count; }`;

/** The recipes that the notebooks switch between, by file name. */
export const RECIPES = Object.fromEntries(
  ["graticule.recipe.json", "B.json"].map((file, product) => {
    const entries = (make: (n: number) => object) =>
      Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`w${n}`, make(n + 50 * product)]));
    const values = entries((n) => ({ n }));
    const regions = entries((n) => ({ type: "rect", x: 0, y: 0, width: n + 1, height: 1 }));
    return [file, JSON.stringify({ format: "graticule-recipe", version: 1, values, regions })];
  }),
);

/** Writes one notebook from a list of choices. */
class Author {
  /** The names that have a value, and whether each may be assigned. */
  readonly #known = new Map<string, boolean>();
  /** What this cell declares further down, and so may not use yet. */
  #ahead = new Set<string>();
  #serial = 0;
  #widgets = 0;

  constructor(private readonly choices: Iterator<number>) {}

  #pick<T>(options: readonly T[]): T {
    return options[(this.choices.next().value ?? 0) % options.length];
  }

  #usable(names: readonly string[]): string[] {
    return names.filter((name) => this.#known.has(name) && !this.#ahead.has(name));
  }

  /** An expression that calls nothing of the notebook's, so that no function can recurse. */
  #plain(): string {
    const forms = this.#usable(NUMBERS).flatMap((name) => [
      name,
      `({ ${name} }).${name}`,
      `((${name}: number) => ${name} + 1)(${name})`,
      ...(this.#known.get(name)
        ? [`tried(() => ++${name})`, `tried(() => ([${name}] = [${name} * 2 % 97])[0])`]
        : []),
    ]);
    const widgets = [
      ...this.#usable(["t"]).map(() => "t.value.n"),
      ...this.#usable(["r"]).map(() => "r.value.width"),
    ];
    return this.#pick([...forms, ...widgets, `${++this.#serial}`, "trail.push(trail.length)"]);
  }

  #sum(): string {
    return `${this.#plain()} + 100 * (${this.#plain()})`;
  }

  /** An expression that may run code of any cell. */
  #calling(): string {
    const calls = [
      ...this.#usable(FUNCTIONS).flatMap((name) => [`${name}()`, `${name}.name`]),
      ...this.#usable(["K"]).flatMap(() => [
        "new K().size + new K().now()",
        "K.name",
        "K.self.name",
      ]),
      ...this.#usable(["E"]).map(() => "Object.keys(E).join()"),
      ...this.#usable(["t"]).map(() => "await t.result"),
      "kept.map((call) => call()).join()",
    ];
    return this.#pick(calls);
  }

  #number(name: string): [string, boolean] {
    const value = this.#sum();
    return this.#pick<[string, boolean]>([
      [`const ${name}: number = ${value};`, false],
      [`let ${name}: number = ${value}`, true],
      [`var ${name}: number = ${value};`, true],
      [`var ${name}: number; ${name} = (typeof ${name} === "number" ? ${name} : 0) + 1;`, true],
      [`for (var ${name} = 0; ${name} < 3; ${name}++);`, true],
      [`const { ${name} } = { ${name}: Number(${value}) };`, false],
      [`let [${name} = 4] = [await Promise.resolve(Number(${value}))];`, true],
      [`export const ${name}: number = ${value};`, false],
      [`import { count as ${name} } from "./local";`, false],
    ]);
  }

  #function(name: string): string {
    const value = this.#sum();
    return this.#pick([
      `function ${name}(): number { return ${value}; }`,
      `const ${name} = (): number => ${value};`,
      `let ${name} = function (extra: number = ${this.#plain()}): number { return extra + ${value}; };`,
      `import { next as ${name} } from "./local";`,
    ]);
  }

  #tuner(): string {
    const body = `const seen: number = p.n + ${this.#sum()}; console.log("tuning", seen);`;
    const run = this.#pick([
      `(p): number => { ${body} return seen; }`,
      `async (p): Promise<number> => { await new Promise((done) => setTimeout(done, 5)); console.log("late"); return p.n; }`,
      `(p): number => { ${body} return seen; }`,
    ]);
    return `const t = g.tune({ n: g.slider(0, 99) }, ${run}, { name: "w${this.#widgets++}" });`;
  }

  #declaration(name: string): string {
    const [code, isChangeable] = NUMBERS.includes(name)
      ? this.#number(name)
      : [this.#other(name), false];
    this.#ahead.delete(name);
    this.#known.set(name, isChangeable);
    return code;
  }

  #other(name: string): string {
    if (FUNCTIONS.includes(name)) return this.#function(name);
    if (name === "t") return this.#tuner();
    if (name === "E") return `enum E { M${++this.#serial} }`;
    if (name === "r") {
      return `const r = g.selectRoi(blank, { name: "w${this.#widgets++}", tools: ["rect"] });`;
    }
    return `class K { static self = K; size: number = ${this.#sum()}; now(): number { return ${this.#sum()}; } }`;
  }

  /** A statement that runs none of the notebook's functions, which may read what is still ahead. */
  #quietStatement(): string {
    return this.#pick([
      `kept.push(() => ${this.#sum()});`,
      `console.log(${this.#sum()});`,
      ...this.#usable(NUMBERS).flatMap((name) => (this.#known.get(name) ? `${name} += 1;` : [])),
      `{ const a = ${++this.#serial}; kept.push(() => a); }`,
      ...(this.#known.has("escape") || this.#ahead.has("escape")
        ? []
        : ['kept.push(() => escape("é").length);']),
    ]);
  }

  #statement(): string {
    return this.#pick([
      this.#quietStatement(),
      `console.log(${this.#calling()}, ${this.#calling()});`,
      `console.log(${this.#calling()}, trail.length);`,
      `g.useRecipe("${this.#pick(Object.keys(RECIPES))}");`,
      `void Promise.resolve().then(() => console.log("after", ${this.#sum()}));`,
    ]);
  }

  cell(): string {
    const all = [...NUMBERS, ...NUMBERS, ...FUNCTIONS, "K", "E", "r", "t", "t"];
    const names = [
      ...new Set(Array.from({ length: this.#pick([0, 1, 2, 3]) }, () => this.#pick(all))),
    ];
    this.#ahead = new Set(names);
    const declaring = names.flatMap((name) => [this.#quietStatement(), this.#declaration(name)]);
    const using = Array.from({ length: this.#pick([0, 1, 2]) }, () => this.#statement());
    return [...declaring, ...using, "void 0;"].join(";\n");
  }

  lastCell(): string {
    const results = this.#usable(["t"]).map(() => "await t.result");
    const all = [
      ...results,
      ...this.#usable(NUMBERS),
      "kept.map((call) => call()).join()",
      "trail.length",
    ];
    return `console.log(${all.join(", ")});`;
  }
}

const OPENING = `import * as g from "graticule";
const kept: (() => number)[] = [], trail: number[] = [];
// By the time that a function assigns a name, that may be a constant.
const tried = (assign: () => number) => { try { return assign(); } catch { return -1; } };
const blank = g.createImage({ width: 200, height: 2 });`;

/** The code cells of a notebook. */
export const notebooks = (cells: number): fc.Arbitrary<string[]> =>
  fc.noShrink(fc.infiniteStream(fc.noBias(fc.nat(2 ** 20)))).map((choices) => {
    const author = new Author(choices);
    return [OPENING, ...Array.from({ length: cells }, () => author.cell()), author.lastCell()];
  });
