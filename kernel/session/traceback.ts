import { join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { inspect, types } from "node:util";
import {
  type CellSources,
  CompileError,
  type Place,
  placeAt,
  splitLines,
} from "../cells/sources.js";
import { packageRoot } from "../setup/package.js";

/** The content of an `error` message. */
export interface Failure {
  readonly ename: string;
  readonly evalue: string;
  readonly traceback: string[];
}

const MOST_FRAMES = 12;
const MOST_PROBLEMS = 10;
const MOST_CAUSES = 4;
const LONGEST_MESSAGE = 10_000;
const SHOWN_COLUMNS = 160;
const OWN_CODE = join(packageRoot, "dist");
const OWN_URL = pathToFileURL(OWN_CODE).href;
const FRAME = /^\s+at (?:async )?(?:(.*?) \()?(.+?):(\d+):(\d+)\)?$/;

const red = (text: string): string => `\x1b[31m${text}\x1b[0m`;
const green = (text: string): string => `\x1b[32m${text}\x1b[0m`;

/** V8 quotes generated code in some messages. */
function asTyped(text: string): string {
  return text
    .replace(/\(0 ?, \$scope\$\.([^)]+)\)/g, "$1")
    .replaceAll(/\$scope\$\.|\$cell\$\.result/g, "");
}

function excerpt({ source, line, column }: Place, length = 1, within = ""): string[] {
  const whole = splitLines(source.code)[line - 1] ?? "";
  const from = Math.max(0, column - SHOWN_COLUMNS / 2);
  const text = whole.slice(from, from + SHOWN_COLUMNS);
  const before = text.slice(0, column - 1 - from);
  const marks = "^".repeat(Math.max(1, Math.min(length, text.length - before.length)));
  return [
    `${green(source.label)}, line ${line}, column ${column}${within && `, in ${within}`}`,
    `    ${text}`,
    `    ${before.replace(/[^\t]/gu, " ")}${red(marks)}`,
  ];
}

function adviceFor(message: string): string[] {
  const [, name] = /^Cannot find module '((?:@[^/']+\/)?[^./'][^/']*)/.exec(message) ?? [];
  return name ? [`To install it, run a cell with: %npm install ${name}`] : [];
}

function describeProblems({ name, message, source, problems }: CompileError): Failure {
  // One syntax error begets many.
  const shown = problems.slice(0, name === "SyntaxError" ? 1 : MOST_PROBLEMS);
  const traceback = shown.flatMap((problem) => [
    `${red(name)}: ${problem.message}`,
    ...excerpt(placeAt(source, problem.start), problem.end - problem.start),
    ...adviceFor(problem.message),
  ]);
  if (name === "TypeCheckError") {
    if (problems.length > shown.length)
      traceback.push(`And ${problems.length - shown.length} more.`);
    traceback.push("The cell did not run. To run it unchecked, begin it with // @ts-nocheck");
  }
  return { ename: name, evalue: message, traceback };
}

function fileFrame(file: string, position: string, within: string): string[] | undefined {
  const path = file.startsWith("file:") ? fileURLToPath(file) : file;
  if (/^(node:|data:|<cell-)/.test(path) || path.startsWith(OWN_CODE)) return undefined;
  const nearby = relative(process.cwd(), path);
  // What is installed elsewhere is not the notebook's, but the kernel's.
  if (nearby.startsWith("..") && path.includes("node_modules")) return undefined;
  return [
    `${green(nearby.startsWith("..") ? path : nearby)}, ${position}${within && `, in ${within}`}`,
  ];
}

function frames(error: Error, sources: CellSources): string[] {
  const shown: string[][] = [];
  let reachesCell = false;
  for (const text of String(error.stack ?? "").split("\n")) {
    const [, name = "", file, line, column] = FRAME.exec(text) ?? [];
    if (file === undefined) continue;
    const within = name.includes("<anonymous>") ? "" : asTyped(name);
    const place = sources.locate(file, Number(line), Number(column));
    const frame = place
      ? excerpt(place, 1, within)
      : fileFrame(file, `line ${line}, column ${column}`, within);
    reachesCell ||= place !== undefined;
    if (frame && frame[0] !== shown.at(-1)?.[0]) shown.push(frame);
  }
  const awaited = reachesCell ? undefined : sources.awaitOf(error);
  if (awaited) shown.push(excerpt(awaited));
  if (shown.length > MOST_FRAMES)
    shown.splice(MOST_FRAMES - 2, shown.length - MOST_FRAMES, ["..."]);
  return shown.flat();
}

function describeThrown(thrown: unknown, sources: CellSources, depth: number): Failure {
  const isError = types.isNativeError(thrown) || thrown instanceof Error;
  const ename = isError ? String(thrown.name) : "Uncaught";
  const evalue = (isError ? asTyped(String(thrown.message)) : inspect(thrown)).slice(
    0,
    LONGEST_MESSAGE,
  );
  const traceback = [`${red(ename)}: ${evalue}`, ...(isError ? frames(thrown, sources) : [])];
  if (isError && thrown.cause !== undefined && depth < MOST_CAUSES) {
    const [first, ...rest] = describeThrown(thrown.cause, sources, depth + 1).traceback;
    traceback.push(`Caused by ${first}`, ...rest);
  }
  return { ename, evalue, traceback };
}

/** Whatever was thrown, with the cells' own lines and without the kernel's frames. */
export function describeFailure(thrown: unknown, sources: CellSources): Failure {
  try {
    return thrown instanceof CompileError
      ? describeProblems(thrown)
      : describeThrown(thrown, sources, 0);
  } catch {
    const evalue = "something was thrown that cannot be shown";
    return { ename: "Uncaught", evalue, traceback: [`${red("Uncaught")}: ${evalue}`] };
  }
}

/** Text with the stack traces in it, as `console.log(error)` prints them, pointing at cells' own lines. */
export function withCellPositions(text: string, sources: CellSources): string {
  if (!text.includes("<cell-")) return text;
  const lines = text.split("\n").filter((line) => !(FRAME.test(line) && line.includes(OWN_URL)));
  return lines.join("\n").replace(/(<cell-\d+>):(\d+):(\d+)/g, (all, file, line, column) => {
    const place = sources.locate(file, Number(line), Number(column));
    return place ? `${place.source.label}:${place.line}:${place.column}` : all;
  });
}
