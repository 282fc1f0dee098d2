// Overrides the cell tagged `parameters` with a cell after it, as papermill does.
import type { Expression, VariableDeclaration } from "@tslab/typescript-for-tslab";
import { closestName, either, quote } from "../../src/checks/wording.js";
import { ts } from "../cells/typescript.js";
import { type Cell, hasTag, type Notebook, nameCells } from "./file.js";
import { cellCodeOf } from "./javascript.js";
import { parseCell } from "./syntax.js";

type Kind = "string" | "number" | "boolean" | "object" | "unknown";

const EXPECTED = {
  number: "a number such as 2.5",
  boolean: "true or false",
  object: "JSON, such as [1, 2]",
};

function kindOfValue(value: Expression | undefined): Kind {
  if (!value) return "unknown";
  if (ts.isAsExpression(value)) return kindOfValue(value.expression);
  if (ts.isPrefixUnaryExpression(value)) return kindOfValue(value.operand);
  if (ts.isStringLiteralLike(value) || ts.isTemplateExpression(value)) return "string";
  if (ts.isNumericLiteral(value)) return "number";
  if (ts.isArrayLiteralExpression(value) || ts.isObjectLiteralExpression(value)) return "object";
  return ["true", "false"].includes(value.getText()) ? "boolean" : "unknown";
}

function kindOf({ type, initializer }: VariableDeclaration): Kind {
  const declared = type?.getText().replace(/\s*\|\s*(undefined|null)/g, "");
  if (declared === "string" || declared === "number" || declared === "boolean") return declared;
  return kindOfValue(initializer);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The value as code. It takes the type of the default, so that a part number "007" stays text. */
function literal(name: string, text: string, kind: Kind): string {
  if (kind === "string") return JSON.stringify(text);
  let value = parseJson(kind === "boolean" ? text.toLowerCase() : text);
  if (kind === "number") value = text.trim() && Number.isFinite(+text) ? +text : undefined;
  if (kind === "unknown") return JSON.stringify(value === undefined ? text : value);
  if (typeof value === kind) return JSON.stringify(value);
  throw new Error(`the parameter ${name} must be ${EXPECTED[kind]}, got ${quote(text)}`);
}

function declarationsOf({ source }: Cell): Map<string, VariableDeclaration> {
  const declarations = parseCell(source)
    .statements.filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => [...declarationList.declarations])
    .filter(({ name }) => ts.isIdentifier(name));
  return new Map(declarations.map((declaration) => [declaration.name.getText(), declaration]));
}

function assignment(known: Map<string, VariableDeclaration>, name: string, text: string): string {
  const declaration = known.get(name);
  if (!declaration) {
    const names = [...known.keys()];
    const meant = closestName(name, names);
    const remedy = meant ? `did you mean "${meant}"?` : `use ${either(names) || "none"}`;
    throw new Error(`the notebook has no parameter ${quote(name)}; ${remedy}`);
  }
  const keyword = declaration.parent.getFirstToken()?.getText();
  const type = declaration.type ? `: ${declaration.type.getText()}` : "";
  return `${keyword} ${name}${type} = ${literal(name, text, kindOf(declaration))};`;
}

/** Says where a parameter's default would still be used. */
function warnOfDefaults(cells: readonly Cell[], place: number, names: readonly string[]): void {
  const [own, ...later] = cells.slice(place).map((cell) => {
    const isRun =
      cell.cell_type === "code" &&
      !hasTag(cell, "skip-execution") &&
      !hasTag(cell, "injected-parameters");
    const isRelevant = isRun && names.some((name) => cell.source.includes(name));
    return isRelevant ? cellCodeOf(parseCell(cell.source)) : undefined;
  });
  for (const name of names) {
    if (own?.mentions.some(({ node, role }) => node.text === name && role === "read")) {
      console.error(
        `-p ${name}: what the parameters cell itself computes from it keeps the default; ` +
          "move that to a later cell.",
      );
    }
    const again = later.findIndex((code) => code?.names.has(name));
    if (again < 0) continue;
    console.error(`-p ${name}: cell ${place + again + 2} declares it again, and so replaces it.`);
  }
}

/** The notebook with these values, given as typed on a command line, in place of its defaults. */
export function withParameters(notebook: Notebook, values: ReadonlyMap<string, string>): Notebook {
  const cells = notebook.cells.filter((cell) => !hasTag(cell, "injected-parameters"));
  const defaults = cells.find((cell) => cell.cell_type === "code" && hasTag(cell, "parameters"));
  if (!defaults) {
    throw new Error('-p needs a cell tagged "parameters" that declares the defaults; add that tag');
  }
  const known = declarationsOf(defaults);
  const source = [...values].map(([name, text]) => assignment(known, name, text)).join("\n");
  warnOfDefaults(notebook.cells, notebook.cells.indexOf(defaults), [...values.keys()]);
  const metadata = { tags: ["injected-parameters"] };
  cells.splice(cells.indexOf(defaults) + 1, 0, { cell_type: "code", id: "", metadata, source });
  nameCells(cells);
  return { ...notebook, cells };
}
