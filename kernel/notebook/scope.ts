// Cells may declare a name again, and import it again; one module may not. This joins them.
import type * as Syntax from "@tslab/typescript-for-tslab";
import { declaredNames, hoistedNames, isReassignable } from "../cells/syntax.js";
import { ts } from "../cells/typescript.js";
import { type Edit, edited } from "./edits.js";
import type { CellCode, Import, Mention } from "./javascript.js";
import { isLocal, Variables } from "./variables.js";

/** Cells as parts of one module. */
export interface SharedScope {
  /** The imports of packages. */
  readonly imports: string[];
  /** Each cell's code. It loads local files where the cell did, since they may do things then. */
  readonly bodies: string[];
  readonly exports: string[];
  /** What is taken from local files. */
  readonly localImports: readonly Import[];
}

/** An object that leads to the variable which was declared last under a name. */
const switchOf = (name: string): string => `${name}$latest`;

const pairText = (left: string, right: string, joint: string): string =>
  left === right ? left : `${left}${joint}${right}`;

function packageLines(imports: readonly Import[]): string[] {
  return [...new Set(imports.map(({ module }) => module))].flatMap((module) => {
    const own = imports.filter((entry) => entry.module === module);
    const names = own.flatMap((entry) => entry.names);
    const from = JSON.stringify(module);
    const whole = names.filter(([, exported]) => exported === "*");
    const named = names
      .filter(([, exported]) => exported !== "*")
      .map(([local, exported]) => pairText(exported, local, " as "));
    return [
      ...(names.length === 0 && own.some(({ isBare }) => isBare) ? [`import ${from};`] : []),
      ...new Set(whole.map(([local]) => `import * as ${local} from ${from};`)),
      ...(named.length > 0 ? [`import { ${[...new Set(named)].join(", ")} } from ${from};`] : []),
    ];
  });
}

function localLines({ module, names }: Import): string[] {
  const loading = `await import(${JSON.stringify(module)});`;
  const whole = names.filter(([, exported]) => exported === "*");
  const named = names
    .filter(([, exported]) => exported !== "*")
    .map(([local, exported]) => pairText(exported, local, ": "));
  return [
    ...(names.length === 0 ? [loading] : []),
    ...whole.map(([local]) => `const ${local} = ${loading}`),
    ...(named.length > 0 ? [`const { ${named.join(", ")} } = ${loading}`] : []),
  ];
}

function isAnonymous(node: Syntax.Node): boolean {
  if (ts.isParenthesizedExpression(node)) return isAnonymous(node.expression);
  const isNameable = ts.isFunctionExpression(node) || ts.isClassExpression(node);
  return ts.isArrowFunction(node) || (isNameable && !node.name);
}

/** The edits that make a mention say `text`. A function that is named after it keeps that name. */
function renaming({ node }: Mention, text: string): Edit[] {
  const { parent, text: name, end } = node;
  const start = node.getStart();
  const isInPattern = ts.isBindingElement(parent) && ts.isObjectBindingPattern(parent.parent);
  const isShort =
    isInPattern && parent.name === node && !parent.propertyName && !parent.dotDotDotToken;
  if (isShort || (ts.isShorthandPropertyAssignment(parent) && parent.name === node)) {
    return [{ start, end, text: `${name}: ${text}` }];
  }
  const value = ts.isVariableDeclaration(parent) && parent.name === node && parent.initializer;
  if (!value || !isAnonymous(value)) return [{ start, end, text }];
  return [
    { start, end: value.getStart(), text: `${text} = { ${name}: ` },
    { start: value.end, end: value.end, text: ` }.${name}` },
  ];
}

function editsOf(variables: Variables, cell: CellCode, index: number): Edit[] {
  return cell.mentions.flatMap((mention) => {
    const { node } = mention;
    if (variables.isSwitched(mention, index)) {
      const value = `${switchOf(node.text)}.value`;
      const isCalled = ts.isCallExpression(node.parent) && node.parent.expression === node;
      // A function must not get the switch as its `this`.
      return renaming(mention, isCalled ? `(0, ${value})` : value);
    }
    const name = variables.nameIn(node.text, index);
    // Within itself a class goes by its own name, also before its variable is set.
    const isOwnClass = ts.findAncestor(
      node,
      (one) => ts.isClassDeclaration(one) && one.name?.text === node.text,
    );
    return name === node.text || isOwnClass ? [] : renaming(mention, name);
  });
}

/** What the kernel does as a cell starts. */
function openingLines(variables: Variables, cell: CellCode, index: number): string[] {
  const changeable = cell.file.statements.flatMap((node) => [
    ...(isReassignable(node) ? declaredNames(node) : []),
    ...hoistedNames(node),
  ]);
  const resumed = [...cell.vars]
    .filter((name) => variables.isDeclared(name, index - 1))
    .map((name) => `var ${variables.nameIn(name, index)} = ${variables.nameIn(name, index - 1)};`);
  const switches = [...cell.names]
    .filter((name) => variables.hasSwitch(name))
    .map((name) => {
      const own = variables.nameIn(name, index);
      const setter = changeable.includes(name) ? `, set value($) { ${own} = $; }` : "";
      return `var ${switchOf(name)} = { get value() { return ${own}; }${setter} };`;
    });
  return [...resumed, ...switches];
}

/** A cell's functions that have become variables, which still are hoisted, and the rest of it. */
function statementTexts(variables: Variables, cell: CellCode, index: number): string[] {
  const { file } = cell;
  const edits = editsOf(variables, cell, index);
  const hoisted: string[] = [];
  let rest = "";
  for (const node of file.statements) {
    const comments = file.text.slice(node.pos, node.getStart());
    const code = edited(file.text, edits, node.getStart(), node.end);
    const isNamed = ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node);
    const own = isNamed && node.name && variables.nameIn(node.name.text, index);
    if (!own || own === node.name?.text) rest += comments + code;
    else if (ts.isClassDeclaration(node)) rest += `${comments}const ${own} = ${code};`;
    else hoisted.push(`${comments}var ${own} = ${code};`.trim());
  }
  return [...hoisted, (rest + file.endOfFileToken.getFullText()).trim()];
}

function exportLines(variables: Variables): string[] {
  const { cells } = variables;
  const listed = [...new Map(cells.flatMap(({ exports }) => [...exports]))]
    .filter(([, local]) => variables.isDeclared(local, cells.length))
    .map(([exported, local]) => pairText(variables.nameIn(local, cells.length), exported, " as "));
  return [
    ...new Set(cells.flatMap(({ reexports }) => reexports)),
    ...(listed.length > 0 ? [`export { ${listed.join(", ")} };`] : []),
  ];
}

/** Joins cells into one module in which every name means what it does in a kernel. */
export function shareScope(cells: readonly CellCode[], reserved: readonly string[]): SharedScope {
  const variables = new Variables(cells, reserved);
  const imports = cells.map((cell, index) =>
    cell.imports.map((entry): Import => {
      const used = entry.names.filter(([local]) => variables.isUsed(local, index));
      const names = used.map(([local, there]) => [variables.nameIn(local, index), there] as const);
      return { ...entry, names };
    }),
  );
  const bodies = cells.map((cell, index) => {
    const local = imports[index]?.filter(({ module }) => isLocal(module)) ?? [];
    const lines = [
      ...openingLines(variables, cell, index),
      ...local.flatMap(localLines),
      ...statementTexts(variables, cell, index),
    ];
    return lines.join("\n").trim();
  });
  return {
    imports: packageLines(imports.flat().filter(({ module }) => !isLocal(module))),
    bodies,
    exports: exportLines(variables),
    localImports: imports.flat().filter(({ module }) => isLocal(module)),
  };
}
