// The API reference, made from the doc comments.
import ts from "typescript";
import { type Export, printed, SOURCE, type Surface } from "./surface.js";

export const REFERENCE_FOLDER = "docs/reference";

const NOTICE = "<!-- Written by `npm run api` from the doc comments in src. -->";

const TITLES: Readonly<Record<string, string>> = {
  color: "Colour",
  io: "Files",
  match: "Pattern matching",
  measure: "Gray measurements",
  "process/filters": "Filters",
  "process/pixels": "Pixel operations",
  roi: "Regions",
  simulate: "Simulated scenes",
};

type Documented = Pick<ts.Symbol, "getDocumentationComment" | "getJsDocTags">;

const titleOf = (subject: string) =>
  TITLES[subject] ?? subject.replace(/^./, (c) => c.toUpperCase());
const fileOf = (subject: string) => `${subject.split("/").at(-1)}.md`;
const oneLine = (text: string) => text.replace(/\s*\n\s*/g, " ");
const cell = (text: string) => oneLine(text).replaceAll("|", "\\|");
const code = (text: string) => `\`\`\`ts\n${text}\n\`\`\``;
// A template literal type holds backticks of its own.
const span = (text: string) => (text.includes("`") ? `\`\` ${text} \`\`` : `\`${text}\``);
const linkTo = ({ name }: Export, file = "") =>
  `[\`${name}\`](${file}#${name.toLowerCase().replace(".", "")})`;

function prose(parts: ts.SymbolDisplayPart[] | undefined): string {
  return ts
    .displayPartsToString(parts)
    .replace(/\{@link\s+([^}\s]+)\s*\}/g, "`$1`")
    .trim();
}

/** The doc comment of an export, without its tags. */
export function summaryOf(item: Documented, checker: ts.TypeChecker): string {
  return prose(item.getDocumentationComment(checker));
}

function describe(item: Documented, checker: ts.TypeChecker): string[] {
  const tags = item.getJsDocTags(checker).map(({ name, text }) => {
    if (name === "example") return code(prose(text));
    if (name === "param") return prose(text).replace(/^(\w+)\s*-?\s*/, "`$1`: ");
    const label = name === "defaultValue" ? "Default" : name.replace(/^./, (c) => c.toUpperCase());
    return `**${label}:** ${prose(text)}`;
  });
  return [summaryOf(item, checker), ...tags];
}

function memberRow(member: ts.Symbol, checker: ts.TypeChecker, isOption: boolean): string[] {
  const node = member.declarations?.[0];
  if (!node?.getSourceFile().fileName.startsWith(SOURCE) || member.name.startsWith("__@"))
    return [];
  if (member.name.startsWith("#") || ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private)
    return [];
  const { type } = node as ts.PropertySignature;
  const isMethod = ts.isMethodDeclaration(node) || ts.isMethodSignature(node);
  const text = isMethod
    ? printed(node).replace(/^\w+|;$/g, "")
    : type
      ? printed(type)
      : checker.typeToString(checker.getTypeOfSymbol(member));
  const isOptional = (member.flags & ts.SymbolFlags.Optional) !== 0;
  const preset = prose(
    member.getJsDocTags(checker).find(({ name }) => name === "defaultValue")?.text,
  );
  const columns = [
    `\`${member.name}${isOptional && !isOption ? "?" : ""}\``,
    text && span(text),
    ...(isOption ? [isOptional ? preset : "required"] : []),
    [summaryOf(member, checker), !isOption && preset && `Default: ${preset}.`]
      .filter(Boolean)
      .join(" "),
  ];
  return [`| ${columns.map(cell).join(" | ")} |`];
}

function memberTable(type: ts.Type, checker: ts.TypeChecker, isOption: boolean): string {
  const rows = type.getProperties().flatMap((member) => memberRow(member, checker, isOption));
  const head = isOption
    ? "| Option | Type | Default | Meaning |\n|---|---|---|---|"
    : "| Member | Type | Meaning |\n|---|---|---|";
  return rows.length > 0 ? [head, ...rows].join("\n") : "";
}

function optionsOf({ declarations }: Export, checker: ts.TypeChecker): ts.Type | undefined {
  const parameters = declarations
    .filter(ts.isFunctionDeclaration)
    .flatMap((node) => [...node.parameters]);
  const all = parameters.filter(({ type }) => type && /^\w*Options\b/.test(printed(type)));
  // An overload that requires its options is a special case of one that does not.
  const options =
    all.findLast(({ questionToken, initializer }) => questionToken ?? initializer) ?? all.at(-1);
  return options && checker.getNonNullableType(checker.getTypeAtLocation(options));
}

function entry(item: Export, checker: ts.TypeChecker): string[] {
  const { name, symbol, declarations } = item;
  const text = describe(symbol, checker);
  if (symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class)) {
    const table = memberTable(
      checker.getDeclaredTypeOfSymbol(symbol),
      checker,
      name.endsWith("Options"),
    );
    if (table) return [`### ${name}`, ...text, table];
  }
  const options = optionsOf(item, checker);
  const signatures = code(declarations.map(printed).join("\n"));
  return [`### ${name}`, signatures, ...text, options ? memberTable(options, checker, true) : ""];
}

export const isCallable = ({ symbol }: Export): boolean =>
  (symbol.flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Variable)) !== 0;

function page(subject: string, items: readonly Export[], checker: ts.TypeChecker): string {
  const functions = items.filter(isCallable);
  // Options stand with their functions.
  const shown = new Set(functions.map((item) => optionsOf(item, checker)?.symbol));
  const types = items.filter((item) => !isCallable(item) && !shown.has(item.symbol));
  const blocks = [
    `# ${titleOf(subject)}`,
    NOTICE,
    functions.map((item) => linkTo(item)).join(", "),
    functions.length > 0 ? "## Functions" : "",
    ...functions.flatMap((item) => entry(item, checker)),
    types.length > 0 ? "## Types" : "",
    ...types.flatMap((item) => entry(item, checker)),
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}

/** The reference's pages, by file name. */
export function apiReference({ checker, exports }: Surface): Record<string, string> {
  const subjects = [...new Set(exports.map(({ subject }) => subject))].sort((a, b) =>
    titleOf(a) < titleOf(b) ? -1 : 1,
  );
  const pages: Record<string, string> = {};
  const rows = subjects.map((subject) => {
    const items = exports.filter((item) => item.subject === subject);
    pages[fileOf(subject)] = page(subject, items, checker);
    const links = items.filter(isCallable).map((item) => linkTo(item, fileOf(subject)));
    return `| [${titleOf(subject)}](${fileOf(subject)}) | ${links.join(", ")} |`;
  });
  const intro =
    'Everything here is imported from `"graticule"`. In a notebook, Shift+Tab shows the same text.';
  const table = ["| Subject | Functions |", "|---|---|", ...rows].join("\n");
  return { "README.md": `# API reference\n\n${NOTICE}\n\n${intro}\n\n${table}\n`, ...pages };
}
