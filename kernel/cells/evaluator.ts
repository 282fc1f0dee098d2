import { Script } from "node:vm";
import { compileCell } from "./compile.js";
import { Declarations } from "./declarations.js";
import type { Modules } from "./modules.js";
import { Scope } from "./scope.js";
import { type CellSource, CellSources, CompileError } from "./sources.js";
import { declaredNames, hoistedNames } from "./syntax.js";

/** What compiled cells call; see rewrite.ts. */
interface CellRuntime {
  result: unknown;
  readonly meta: { readonly url: string; readonly dirname: string };
  declare(accessors: object): void;
  wait(value: unknown, offset: number): Promise<unknown>;
  import(specifier: string): Promise<unknown>;
  importNames(specifier: string, names: readonly string[]): Promise<unknown[]>;
  require(name: string): unknown;
}

/** A cell that is ready to run. */
export interface PreparedCell {
  readonly source: CellSource;
  /** The variables that it declares. */
  readonly names: readonly string[];
  /** Gives its last value, boxed, so that a promise stays one. */
  run(): Promise<{ value: unknown }>;
  /** Keeps the variables that it has set, however it ended. Only the first call counts. */
  settle(): void;
  /** Once it has settled, the variables that it never reached. */
  readonly unreached: ReadonlySet<string>;
}

/** Lets the caller end a cell at an `await`, by throwing or by never resolving. */
export type Checkpoint = () => Promise<never> | undefined;

/** Checks, compiles and runs cells, and keeps their variables. */
export class Evaluator {
  readonly scope = new Scope();
  readonly declarations = new Declarations();
  readonly sources = new CellSources();
  readonly #modules: Modules;
  readonly #checkpoint: Checkpoint;

  constructor(modules: Modules, checkpoint: Checkpoint) {
    this.#modules = modules;
    this.#checkpoint = checkpoint;
    this.scope.provide("require", modules.require);
    this.scope.provide("__dirname", process.cwd());
  }

  /** @throws CompileError if the cell has a syntax error or a type error. */
  prepare(code: string, label: string): PreparedCell {
    const compiled = compileCell(code, (name) => this.scope.has(name));
    const source = this.sources.add(label, code, compiled.sourceMap);
    if (compiled.problems.length > 0)
      throw new CompileError("SyntaxError", source, compiled.problems);
    const { problems, commit } = this.declarations.check(compiled.file);
    if (problems.length > 0) throw new CompileError("TypeCheckError", source, problems);
    const script = new Script(compiled.script, { filename: source.fileName, lineOffset: -1 });
    const pending: { finish?: () => Set<string> } = {};
    const runtime = this.#runtimeFor(source, pending);
    const unreached = new Set<string>();
    return {
      source,
      names: compiled.file.statements.flatMap((node) => [
        ...declaredNames(node),
        ...hoistedNames(node),
      ]),
      unreached,
      run: async () => {
        await script.runInThisContext()(this.scope.view, runtime);
        const value = runtime.result;
        runtime.result = undefined;
        return { value };
      },
      settle: () => {
        const { finish } = pending;
        pending.finish = undefined;
        if (!finish) return;
        for (const name of finish()) unreached.add(name);
        commit(unreached);
      },
    };
  }

  /** Adds a constant from outside any cell, under the first free name of `stem` and a number. */
  define(stem: string, value: unknown, type: string): string {
    let number = 1;
    while (this.scope.has(`${stem}${number}`)) number++;
    const name = `${stem}${number}`;
    const { file } = compileCell(`const ${name}: ${type} = undefined!;`, () => false);
    this.declarations.check(file).commit(new Set());
    this.scope.provide(name, value);
    return name;
  }

  // A cell's functions keep this alive, so it must not close over the compiler's trees.
  #runtimeFor(source: CellSource, pending: { finish?: () => Set<string> }): CellRuntime {
    const modules = this.#modules;
    return {
      result: undefined,
      meta: { url: modules.url, dirname: process.cwd() },
      require: modules.require,
      import: (specifier) => modules.import(String(specifier)),
      declare: (accessors) => {
        pending.finish = this.scope.declare(accessors);
      },
      importNames: async (specifier, names) => {
        const namespace = await modules.import(specifier);
        return names.map((name) => (name === "*" ? namespace : namespace[name]));
      },
      wait: (awaited, offset) =>
        Promise.resolve(awaited).then(
          (value) => this.#checkpoint() ?? value,
          (error: unknown) => {
            this.sources.noteAwait(error, source, offset);
            return this.#checkpoint() ?? Promise.reject(error);
          },
        ),
    };
  }
}
