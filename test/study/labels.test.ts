import { join } from "node:path";
import { expect, test } from "vitest";
import { type ReadLabelsOptions, readLabels, type StudyOptions, study } from "../../src/index.js";
import { folderOf, readLevel } from "./support.js";

const CLEAN = "file,label,width\nGröße €.png,good,1.5\nb.png,bad,2.25\n";
const EXPECTED = { "Größe €.png": "good", "b.png": "bad" };

const read = (content: string | Uint8Array, options?: ReadLabelsOptions) =>
  readLabels(join(folderOf({ "labels.csv": content }), "labels.csv"), options);

async function labelsFor(files: string[], options: StudyOptions, below = "") {
  const folder = folderOf(Object.fromEntries(files.map((file) => [file, 1])));
  const { rows, notes } = await study(join(folder, below), readLevel, options);
  return { labels: Object.fromEntries(rows.map((row) => [row.file, row.label])), notes };
}

test.each(
  Object.entries({
    clean: CLEAN,
    "a byte-order mark": `\uFEFF${CLEAN}`,
    "UTF-16 with tabs": Buffer.from(`\uFEFF${CLEAN.replaceAll(",", "\t")}`, "utf16le"),
    "big-endian UTF-16": Buffer.from(`\uFEFF${CLEAN}`, "utf16le").swap16(),
    "UTF-16 without a mark": Buffer.from(CLEAN, "utf16le"),
    "Windows-1252": Buffer.from(CLEAN.replace("€", "\x80"), "latin1"),
    "a stray byte": Buffer.concat([Buffer.from(`${CLEAN},,`), Buffer.of(0xff)]),
    "semicolons and decimal commas": "file;label;width\nGröße €.png;good;1,5\nb.png;bad;2,25\n",
    "a separator hint": `sep=;\n${CLEAN.replaceAll(",", ";")}`,
    CRLF: CLEAN.replaceAll("\n", "\r\n"),
    CR: CLEAN.replaceAll("\n", "\r"),
    "empty rows": `\n,,\n${CLEAN.replaceAll("\n", "\n,,\n\n")}`,
    "a title": `Audit, line 3\nResult of March,,\n${CLEAN}`,
    "other letter case": "File Name,LABEL\nGröße €.png,Good\nb.png,BAD",
    "other words and order": "Result,Image\ni.O.,Größe €.png\nNOK,b.png\n,unsure.png",
    "blanks and quotes": 'file , label\n "Größe €.png" , good\n"b.png", "bad"\n',
    "no headings": "Größe €.png,ok,1\nb.png,ng,2\n",
    "unknown headings": "Aufnahme;Befund\nGröße €.png;gut\nb.png;schlecht\n",
    "two lists joined": CLEAN + CLEAN,
    "an earlier study's verdicts": "file,verdict,label\nGröße €.png,fail,good\nb.png,pass,bad\n",
  }),
)("a list with %s", async (_, content) => {
  expect(await read(content)).toEqual(EXPECTED);
});

test("numbers are labels once it is said which is good", async () => {
  const content = "shot;first;second\nGröße €.png;0;1,0\nb.png;1;0,0\n";
  const columns = { fileColumn: "Shot", labelColumn: "second" };
  await expect(read(content, columns)).rejects.toThrow(/row 2 has the label "1,0".*good: \["A"\]/);
  expect(await read(content, { ...columns, good: ["1"] })).toEqual(EXPECTED);
  await expect(read(content, { ...columns, good: ["yes"] })).rejects.toThrow(
    /no row has the label "yes"/,
  );
});

test.each([
  ["file,label\na.png,good\na.png,bad", /rows 2 and 3 disagree about "a.png"/],
  ["shot,first,second\na.png,good,bad", /not clear which of "shot", "first" or "second"/],
  ["file,label,Label\na.png,good,bad", /both "label" and "Label"/],
  ["a.png\nb.png", /needs two columns/],
  ["file,label\n", /no row has both/],
  ["PK\x03\x04", /a workbook; save it as CSV/],
])("%j is refused with its cause", async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test("a label finds its file however the name was typed", async () => {
  const files = [
    "007.png",
    "a/same.png",
    "b/same.png",
    "Caf\u0065\u0301.PNG",
    "deep/only.tif",
    "left.png",
  ];
  const { labels, notes } = await labelsFor(files, {
    labels: {
      7: "bad",
      "D:\\line\\A\\same.png": "good",
      "./b/same": "bad",
      "café.png": "good",
      only: "bad",
      "gone.png": "bad",
    },
  });
  expect(files.map((file) => labels[file])).toEqual([
    "bad",
    "good",
    "bad",
    "good",
    "bad",
    undefined,
  ]);
  expect(notes).toEqual([
    'No label for 1 image, such as "left.png".',
    'No image for 1 label, such as "gone.png".',
  ]);
});

test("labels for a neighbouring folder are not taken for this one's", async () => {
  const labels = { "a/1.png": "good", "b/1.png": "bad", "b/2.png": "bad" } as const;
  const found = await labelsFor(["a/1.png", "a/2.png"], { labels }, "a");
  expect(found.labels).toEqual({ "1.png": "good", "2.png": undefined });
});

test("a label that fits two files, or labels that fit none, are errors", async () => {
  const files = ["a/1.png", "b/1.png"];
  await expect(labelsFor(files, { labels: { "1.png": "bad" } })).rejects.toThrow(
    /fits both "a\/1.png"/,
  );
  await expect(labelsFor(files, { labels: { "2.png": "bad" } })).rejects.toThrow(/no label fits/);
});

test("folders of other names need the good ones named", async () => {
  const files = ["good/1.png", "scratch/1.png"];
  await expect(labelsFor(files, { labels: "folders" })).rejects.toThrow(
    /folder "scratch".*good: \[/,
  );
  const { labels } = await labelsFor(files, { labels: "folders", good: ["Good"] });
  expect(labels).toEqual({ "good/1.png": "good", "scratch/1.png": "bad" });
  expect((await labelsFor(files, { labels: "folders" }, "good")).labels).toEqual({
    "1.png": "good",
  });
});
