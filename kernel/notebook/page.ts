// A notebook as one HTML page that needs no other file.
import { readFileSync } from "node:fs";
import { basename, dirname, extname, resolve } from "node:path";
import Anser from "anser";
import highlighter from "highlight.js/lib/core";
import typescript from "highlight.js/lib/languages/typescript";
import { Marked } from "marked";
import { escapeMarkup } from "../../src/display/escape.js";
import type { MimeBundle } from "../../src/host/host.js";
import type { Output } from "../client/outputs.js";
import type { Cell, Notebook } from "./file.js";
import { PAGE_STYLE } from "./page-style.js";

highlighter.registerLanguage("typescript", typescript);

const PICTURE_TYPES: Readonly<Record<string, string>> = {
  ".png": "image/png",
  ".jpg": "image/jpeg",
  ".jpeg": "image/jpeg",
  ".gif": "image/gif",
  ".webp": "image/webp",
  ".svg": "image/svg+xml",
};

const highlighted = (code: string): string =>
  `<pre class="source">${highlighter.highlight(code, { language: "typescript" }).value}</pre>`;

function terminalHtml(text: string, isAlarm = false): string {
  // A carriage return starts its line again, as progress bars expect.
  const lines = text.split(/\r?\n/).map((line) => line.slice(line.lastIndexOf("\r") + 1));
  const html = Anser.ansiToHtml(escapeMarkup(lines.join("\n")));
  return `<pre${isAlarm ? ' class="alarm"' : ""}>${html}</pre>`;
}

function pictureUrl(bundle: MimeBundle): string | undefined {
  const type = Object.values(PICTURE_TYPES).find((name) => typeof bundle[name] === "string");
  if (!type) return undefined;
  const content = String(bundle[type]);
  const isMarkup = content.includes("<");
  const base64 = isMarkup ? Buffer.from(content).toString("base64") : content.replace(/\s/g, "");
  return `data:${type};base64,${base64}`;
}

/** The picture that a Markdown cell refers to, as a data URL if it is an attachment or a file. */
function embedded(address: string, folder: string, attachments: Cell["attachments"]): string {
  try {
    const name = decodeURI(address);
    const attachment = attachments?.[name.replace(/^attachment:/, "")];
    if (attachment) return pictureUrl(attachment) ?? address;
    const type = PICTURE_TYPES[extname(name).toLowerCase()];
    if (!type || /^[a-z]{2,}:/i.test(name)) return address;
    return `data:${type};base64,${readFileSync(resolve(folder, name), "base64")}`;
  } catch {
    console.error(`The page will lack the picture ${address}, which cannot be read.`);
    return address;
  }
}

const markdown = new Marked({
  renderer: {
    code: ({ text, lang = "" }) => (/^(ts|js|typescript)\b/.test(lang) ? highlighted(text) : false),
  },
});

function proseHtml(source: string, folder: string, attachments?: Cell["attachments"]): string {
  const html = markdown
    .parse(source, { async: false })
    .replace(
      /(<img\b[^>]*?\ssrc=)(["'])(?!data:)(.*?)\2/g,
      (_, start, mark, address) => start + mark + embedded(address, folder, attachments) + mark,
    );
  return `<div class="prose">${html}</div>`;
}

function bundleHtml(bundle: MimeBundle, folder: string): string {
  const text = String(bundle["text/plain"] ?? "");
  if (bundle["text/html"]) return String(bundle["text/html"]);
  if (bundle["text/markdown"]) return proseHtml(String(bundle["text/markdown"]), folder);
  const url = pictureUrl(bundle);
  return url ? `<img src="${escapeMarkup(url)}" alt="${escapeMarkup(text)}">` : terminalHtml(text);
}

function outputHtml(output: Output, folder: string): string {
  if (output.output_type === "stream") return terminalHtml(output.text, output.name === "stderr");
  if (output.output_type !== "error") return bundleHtml(output.data, folder);
  return terminalHtml(output.traceback.join("\n") || `${output.ename}: ${output.evalue}`, true);
}

function cellHtml(cell: Cell, folder: string, withCode: boolean): string[] {
  const { cell_type, source, outputs = [] } = cell;
  if (cell_type === "markdown") return [proseHtml(source, folder, cell.attachments)];
  if (cell_type !== "code") return [terminalHtml(source)];
  return [
    ...(withCode && source.trim() ? [highlighted(source)] : []),
    ...outputs.map((output) => `<div class="output">${outputHtml(output, folder)}</div>`),
  ];
}

/** The page of the notebook that was read from `path`, with its saved outputs. */
export function pageOf({ cells }: Notebook, path: string, withCode = true): string {
  const opening = cells.find((cell) => cell.cell_type === "markdown")?.source ?? "";
  const title = /^# +(.+)/m.exec(opening)?.[1] ?? basename(path, ".ipynb");
  return `<!doctype html>
<html>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(title)}</title>
<style>${PAGE_STYLE}</style>
</head>
<body>
<main>
${cells.flatMap((cell) => cellHtml(cell, dirname(path), withCode)).join("\n")}
</main>
</body>
</html>
`;
}
