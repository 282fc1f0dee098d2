// Reads notebooks as any tool may have saved them, and writes them as Jupyter does.

import * as v from "valibot";
import { readBytes } from "../../src/io/paths.js";
import { decodeText } from "../../src/io/text.js";
import type { Output } from "../client/outputs.js";
import { KERNELSPEC } from "../setup/kernelspec.js";

const isJsonType = (type: string): boolean => /^application\/(.*\+)?json$/.test(type);

const multiline = v.pipe(
  v.union([v.string(), v.array(v.string())]),
  v.transform((text) => (Array.isArray(text) ? text.join("") : text)),
);
const fields = v.optional(v.record(v.string(), v.unknown()), () => ({}));
const bundle = v.pipe(
  fields,
  v.transform((forms) =>
    mapValues(forms, (form, type) =>
      Array.isArray(form) && !isJsonType(type) ? form.join("") : form,
    ),
  ),
);
const output = v.variant("output_type", [
  v.object({
    output_type: v.literal("stream"),
    name: v.picklist(["stdout", "stderr"]),
    text: multiline,
  }),
  v.object({ output_type: v.literal("display_data"), data: bundle, metadata: fields }),
  v.object({
    output_type: v.literal("execute_result"),
    data: bundle,
    metadata: fields,
    execution_count: v.nullish(v.number(), 0),
  }),
  v.object({
    output_type: v.literal("error"),
    ename: v.string(),
    evalue: v.string(),
    traceback: v.array(v.string()),
  }),
]);
const cell = v.looseObject({
  cell_type: v.string(),
  id: v.fallback(v.pipe(v.string(), v.regex(/^[\w-]{1,64}$/)), ""),
  metadata: v.optional(v.looseObject({ tags: v.optional(v.array(v.string())) }), () => ({})),
  source: v.pipe(
    multiline,
    v.transform((text) => text.replace(/^\uFEFF/, "").replace(/\r\n/g, "\n")),
  ),
  attachments: v.optional(v.record(v.string(), bundle)),
  execution_count: v.nullish(v.number()),
  outputs: v.optional(v.array(output)),
});
const named = v.optional(v.looseObject({ name: v.optional(v.string()) }));
const notebook = v.looseObject({
  cells: v.array(cell),
  metadata: v.optional(v.looseObject({ kernelspec: named, language_info: named }), () => ({})),
  nbformat_minor: v.optional(v.number(), 5),
});

/** A cell whose texts are whole strings with LF line ends, and whose id is unique. */
export type Cell = v.InferOutput<typeof cell>;

/** A notebook in format 4. Fields that we do not know are kept. */
export type Notebook = v.InferOutput<typeof notebook>;

function mapValues<T, U>(record: Record<string, T>, map: (value: T, key: string) => U) {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value, key)]));
}

/** Whether a cell has a tag. */
export const hasTag = ({ metadata }: Cell, tag: string): boolean =>
  metadata.tags?.includes(tag) ?? false;

function parseJson(path: string, bytes: Uint8Array): unknown {
  try {
    return JSON.parse(decodeText(bytes, { fatal: true }));
  } catch (error) {
    const start = Buffer.from(bytes.subarray(0, 8)).toString("latin1");
    if (!(error instanceof SyntaxError) && start.startsWith("{")) {
      throw new Error(`${path} is not UTF-8 text; save it again as UTF-8`);
    }
    const cause = start.includes("{") ? "its JSON is broken or cut short" : "it is not JSON";
    throw new Error(`${path} is not a notebook: ${bytes.length ? cause : "it is empty"}`);
  }
}

function checkKernel(path: string, { metadata }: Notebook): void {
  const name = metadata.kernelspec?.name || metadata.language_info?.name;
  if (!name || [KERNELSPEC.name, KERNELSPEC.language, "tslab"].includes(name)) return;
  throw new Error(
    `${path} is a notebook for the kernel ${JSON.stringify(name)}; ` +
      `if its cells are TypeScript, change its kernel to "${KERNELSPEC.display_name}" and save it`,
  );
}

/** Gives an id to each cell that has none, or shares one. */
export function nameCells(cells: readonly Cell[]): void {
  const [taken, seen] = [new Set(cells.map(({ id }) => id)), new Set([""])];
  let next = 1;
  for (const cell of cells) {
    while (seen.has(cell.id)) {
      const id = `cell-${next++}`;
      if (!taken.has(id)) cell.id = id;
    }
    seen.add(cell.id);
  }
}

/** The notebook in a file's bytes. Anything else, and another kernel's notebook, is an error. */
export function parseNotebook(path: string, bytes: Uint8Array): Notebook {
  const json = parseJson(path, bytes);
  const { nbformat = 4 } = Object(json);
  if (nbformat !== 4) {
    throw new Error(
      `${path} is in notebook format ${JSON.stringify(nbformat)}, not 4; save it in JupyterLab 4`,
    );
  }
  const parsed = v.safeParse(notebook, json, { abortEarly: true });
  if (!parsed.success) {
    const place = v.getDotPath(parsed.issues[0]) ?? "cells";
    throw new Error(`${path} is not a notebook: "${place}" is missing or of the wrong type`);
  }
  checkKernel(path, parsed.output);
  nameCells(parsed.output.cells);
  return parsed.output;
}

/** Reads and checks a notebook file. */
export async function readNotebook(caller: string, path: string): Promise<Notebook> {
  return parseNotebook(path, await readBytes(caller, path));
}

const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

function storedOutput(output: Output): object {
  if (output.output_type === "error") return output;
  if (output.output_type === "stream") return { ...output, text: linesOf(output.text) };
  const data = mapValues(output.data, (form, type) =>
    typeof form === "string" && /^text\/|\+xml$/.test(type) ? linesOf(form) : form,
  );
  return { ...output, data };
}

function storedCell({ outputs = [], execution_count = null, source, ...rest }: Cell): object {
  const results = { execution_count, outputs: outputs.map(storedOutput) };
  return { ...rest, source: linesOf(source), ...(rest.cell_type === "code" ? results : {}) };
}

function sortKeys(_: string, value: unknown): unknown {
  if (value === null || typeof value !== "object" || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** A notebook's file, laid out as Jupyter does it so that a later save changes few lines. */
export function notebookText(notebook: Notebook): string {
  const stored = {
    ...notebook,
    cells: notebook.cells.map(storedCell),
    nbformat: 4,
    nbformat_minor: Math.max(notebook.nbformat_minor, 5),
  };
  return `${JSON.stringify(stored, sortKeys, 1)}\n`;
}
