import type * as TS from "@tslab/typescript-for-tslab";
import { declaredNames, hoistedNames, isOnlyType } from "./syntax.js";
import { CellTypes, type Problem } from "./tslab.js";
import { ts } from "./typescript.js";

/** A cell that has passed its checks, or the reasons why not. */
export interface Verdict {
  readonly problems: readonly Problem[];
  /** Makes the cell's types known to later cells, but for the variables that it never reached. */
  commit(unreached: ReadonlySet<string>): void;
}

function isUnchecked(code: string): boolean {
  const comments = ts.getLeadingCommentRanges(code, 0) ?? [];
  return comments.some(({ pos, end }) => /^\/[/*]+\s*@ts-nocheck\b/.test(code.slice(pos, end)));
}

const keepsItsTypes = (node: TS.Statement): boolean =>
  ts.isImportDeclaration(node) || isOnlyType(node);

function asAny(statement: TS.Statement): string {
  const names = [...declaredNames(statement), ...hoistedNames(statement)];
  const isType = ts.isClassDeclaration(statement) || ts.isEnumDeclaration(statement);
  return names.map((name) => `var ${name}: any;${isType ? ` type ${name} = any;` : ""}`).join("\n");
}

/** The converter forgets namespaces, and `var`s inside blocks, so those go on without their types. */
function looseDeclarations(file: TS.SourceFile): string {
  const names = file.statements.flatMap((node) => {
    if (ts.isModuleDeclaration(node)) return declaredNames(node);
    return ts.isVariableStatement(node) ? [] : hoistedNames(node);
  });
  return [...new Set(names)].map((name) => `declare var ${name}: any;\n`).join("");
}

/** The types of everything that the cells have declared so far. */
export class Declarations {
  readonly #types = new CellTypes();
  /** `declare global` blocks, which the converter would forget. */
  readonly #augmentations = new Set<string>();
  #text = "";

  check(file: TS.SourceFile): Verdict {
    const unchecked = isUnchecked(file.text);
    const checked = unchecked ? undefined : this.#types.check(this.#text, file.text);
    const commit = (unreached: ReadonlySet<string>): void => {
      for (const node of file.statements) {
        if (node.flags & ts.NodeFlags.GlobalAugmentation) this.#augmentations.add(node.getText());
      }
      const whole = unreached.size === 0 ? checked?.declarations : undefined;
      const own = whole ?? this.#salvage(file, unreached, unchecked);
      this.#text = [looseDeclarations(file), own, ...this.#augmentations].join("\n");
    };
    return { problems: checked?.problems ?? [], commit };
  }

  complete(code: string, position: number): ReturnType<CellTypes["complete"]> {
    return this.#types.complete(this.#text, code, position);
  }

  inspect(code: string, position: number): TS.QuickInfo | undefined {
    return this.#types.inspect(this.#text, code, position);
  }

  warmUp(): void {
    this.#types.start();
  }

  /** Call this when packages have been installed or removed. */
  reloadPackages(): void {
    this.#types.reset();
  }

  /** The best types to be had for a cell that stopped halfway, or whose types are not to be had. */
  #salvage(file: TS.SourceFile, unreached: ReadonlySet<string>, unchecked: boolean): string {
    const reached = file.statements.filter((statement) => {
      const names = declaredNames(statement);
      return names.length === 0 || names.some((name) => !unreached.has(name));
    });
    const attempts: ((statement: TS.Statement) => string)[] = [
      ...(unchecked || unreached.size === 0 ? [] : [(node: TS.Statement) => node.getFullText()]),
      (node) => (keepsItsTypes(node) ? node.getText() : asAny(node)),
      asAny,
    ];
    for (const textOf of attempts) {
      const { declarations } = this.#types.check(this.#text, reached.map(textOf).join("\n"));
      if (declarations !== undefined) return declarations;
    }
    return this.#text;
  }
}
