// Which variable each name in a notebook means, by the kernel's rules. Every cell that declares a
// name has a variable of its own, which its functions keep for good. Any other cell gets the one
// that was declared last at the time when its code runs.
import type { CellCode, Mention } from "./javascript.js";

/** Whether a module is a file of the user's, not a package. */
export const isLocal = (module: string): boolean => /^[./]/.test(module);

/** What a package's export is, however often it is imported; nothing for any other variable. */
function packageMeaning({ imports }: CellCode, name: string): string | undefined {
  for (const { module, names } of imports) {
    const found = names.find(([local]) => local === name);
    if (found && !isLocal(module)) return `${found[1]} from ${module}`;
  }
  return undefined;
}

/** The top-level variables of cells, under names that can stand side by side in one module. */
export class Variables {
  /** For each name, the cells that declare it. */
  readonly #declarers = new Map<string, number[]>();
  /** Names that mean something else before their first declaration, such as a global. */
  readonly #taken: Set<string>;
  /** Names that mean one variable throughout. */
  readonly #single = new Set<string>();
  /** Names that some function has to look up at each call. */
  readonly #switched = new Set<string>();
  readonly #used = new Set<string>();

  /** @param reserved Names that the script has of its own. */
  constructor(
    readonly cells: readonly CellCode[],
    reserved: readonly string[],
  ) {
    this.#taken = new Set(reserved);
    for (const [index, { names, mentions }] of cells.entries()) {
      for (const name of names) this.#declarers.set(name, [...this.#declarersOf(name), index]);
      for (const { node } of mentions) {
        if (!this.#declarers.has(node.text)) this.#taken.add(node.text);
      }
    }
    for (const name of this.#declarers.keys()) {
      const declaring = cells.filter(({ names }) => names.has(name));
      const meanings = new Set(declaring.map((cell) => packageMeaning(cell, name) ?? cell));
      if (meanings.size === 1 && !this.#taken.has(name)) this.#single.add(name);
    }
    for (const [index, { mentions }] of cells.entries()) {
      for (const mention of mentions) {
        if (this.isSwitched(mention, index)) this.#switched.add(mention.node.text);
        this.#used.add(this.nameIn(mention.node.text, index));
      }
    }
    for (const [index, { vars, exports }] of cells.entries()) {
      for (const name of vars) this.#used.add(this.nameIn(name, index - 1));
      for (const name of exports.values()) this.#used.add(this.nameIn(name, cells.length));
    }
  }

  /** Whether this cell or an earlier one declares a name. */
  isDeclared(name: string, cell: number): boolean {
    return this.#declarersOf(name).some((index) => index <= cell);
  }

  /** What the script calls the variable that a name means while a cell runs. */
  nameIn(name: string, cell: number): string {
    const declarers = this.#declarersOf(name);
    const latest = declarers.findLast((index) => index <= cell);
    const isLast = latest === declarers.at(-1) && !this.#taken.has(name);
    if (latest === undefined || isLast || this.#single.has(name)) return name;
    return `${name}$cell${latest + 1}`;
  }

  /** Whether a mention means another variable once a later cell has started. */
  isSwitched({ node: { text: name }, role, isDeferred }: Mention, cell: number): boolean {
    const declarers = this.#declarersOf(name);
    if (!isDeferred || this.#single.has(name) || declarers.includes(cell)) return false;
    if (!declarers.some((index) => index > cell)) return false;
    return this.isDeclared(name, cell) || (role === "read" && !(name in globalThis));
  }

  /** Whether any mention of a name is switched. */
  hasSwitch(name: string): boolean {
    return this.#switched.has(name);
  }

  /** Whether a cell's variable is ever used as a value. An import that is not may be a type. */
  isUsed(name: string, cell: number): boolean {
    return this.hasSwitch(name) || this.#used.has(this.nameIn(name, cell));
  }

  #declarersOf(name: string): readonly number[] {
    return this.#declarers.get(name) ?? [];
  }
}
