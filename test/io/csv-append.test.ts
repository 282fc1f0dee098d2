import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { csvParseRows } from "d3-dsv";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { packageRoot } from "../../kernel/setup/package.js";
import { forgetNotices } from "../../src/host/notice.js";
import { type WriteCsvOptions, writeCsv } from "../../src/index.js";
import { workFolder } from "../support/folder.js";

const work = workFolder();
const BOM = "\uFEFF";
const NEXT = { part: 3, mm: 52.5, note: "Maß" };
let files = 0;
let notices: string[];

beforeEach(() => {
  notices = [];
  forgetNotices();
  vi.spyOn(console, "warn").mockImplementation((text) => void notices.push(text));
});
afterEach(() => void vi.restoreAllMocks());

function logWith(content?: string | Buffer) {
  const name = `logs/${files++}.csv`;
  if (content !== undefined) work.write(name, content);
  const path = work.path(name);
  return {
    path,
    add: (records: object[], options?: WriteCsvOptions) =>
      writeCsv(path, records, { append: true, ...options }),
    text: () => work.read(name),
  };
}

test("a new file gets one header, and rows in the order of the calls", async () => {
  const log = logWith();
  await log.add([]);
  await Promise.all([1, 2, 3].map((part) => log.add([{ part, mm: part / 2 }])));
  await log.add([{ mm: 9, part: 4 }, { part: 5 }]);
  expect(log.text()).toBe(`${BOM}part,mm\r\n1,0.5\r\n2,1\r\n3,1.5\r\n4,9\r\n5,\r\n`);
  expect(notices).toEqual([]);
});

test("columns starts a file for fields that come later, and a misspelling gets a notice", async () => {
  const log = logWith();
  await log.add([{ part: 1 }], { columns: ["part", "width"], decimal: "," });
  await log.add([{ part: 2, width: 0.5 }], { decimal: "," });
  expect(log.text()).toBe(`${BOM}part;width\r\n1;\r\n2;0,5\r\n`);
  expect(notices).toEqual([]);
  await log.add([{ part: 3, widht: 1 }], { columns: ["part", "width"] });
  expect(notices).toEqual([expect.stringContaining('no record has the field "width"')]);
});

test.each([
  ["a field without a column", "part,mm\r\n1,2\r\n", /no column "note"/],
  ["another table", "file,label\r\na.png,good", /no column "part"/],
  ["a workbook", "PK\x03\x04....", /workbook/],
  ["a picture", "BM6\0\0\0\0\0\0\x006\0(", /not text/],
  ["a stray quote", `part,mm,note\n1,2,"a\n${"2,3,b\n".repeat(30)}`, /quote is never closed/],
])("%s is refused, and left as it was", async (_, content, cause) => {
  const log = logWith(content);
  await expect(log.add([NEXT])).rejects.toThrow(cause);
  expect(log.text()).toBe(content);
});

test("without a header the number of columns is checked", async () => {
  const log = logWith("1;2,5;a\n");
  await log.add([NEXT], { header: false });
  expect(log.text()).toBe("1;2,5;a\n3;52,5;Maß\n");
  await expect(log.add([{ part: 4 }], { header: false })).rejects.toThrow(/3 columns/);
});

const utf16 = (text: string) => Buffer.from(text, "utf16le");
const ansi = (text: string) => Buffer.from(text, "latin1");

test.each([
  ["German Excel", ansi, "part;mm;note\r\n1;52,25;groß\r\n", "3;52,5;Maß\r\n"],
  ["Swiss Excel", Buffer.from, `${BOM}part;mm;note\r\n1;52.25;\r\n`, "3;52.5;Maß\r\n"],
  ["Unicode text", utf16, `${BOM}part\tmm\tnote\r\n1\t52,25\t\r\n`, "3\t52,5\tMaß\r\n"],
  ["Excel for the Mac", Buffer.from, "part,mm,note\r1,52.25,\r", "3,52.5,Maß\r"],
  [
    "a hand's changes",
    Buffer.from,
    'Line 3\n\n"Note",who, MM ,part,\n5" pipe,me,1,1,\n',
    "Maß,,52.5,3,\n",
  ],
  ["a sep= line", Buffer.from, "sep=;\r\npart;mm;note\r\n1;0,5;\r\n", "3;52,5;Maß\r\n"],
  ["a bare header", Buffer.from, "part,mm,note", "\r\n3,52.5,Maß\r\n"],
])("a file from %s is continued in its own way", async (_, encode, content, added) => {
  const log = logWith(encode(content));
  await log.add([NEXT]);
  expect(readFileSync(log.path)).toEqual(encode(content + added));
  expect(notices).toEqual([]);
});

test("a file that is saved anew between two calls is read anew", async () => {
  const log = logWith("part,mm,note\r\n");
  await log.add([NEXT]);
  work.write(`logs/${files - 1}.csv`, ansi("mm;part;note\r\n52;3;Maß\r\n"));
  await log.add([NEXT]);
  expect(readFileSync(log.path, "latin1")).toBe("mm;part;note\r\n52;3;Maß\r\n52,5;3;Maß\r\n");
  expect(notices).toEqual([expect.stringContaining("decimal commas")]);
  await expect(log.add([{ note: "Ω" }])).rejects.toThrow(/no "Ω"; save it as CSV UTF-8/);
});

test("wherever a kill cuts the file, whole rows stay, and the cut one is named", async () => {
  const lines = [`${BOM}part,note,mm\r\n`, "1,größer,52.25\r\n", '2,"a, ""b""\r\nc",51.75\r\n'];
  const whole = Buffer.from(lines.join(""));
  const ends = lines.map((_, index) => Buffer.byteLength(lines.slice(0, index + 1).join("")));
  for (let size = 0; size <= whole.length; size++) {
    notices.length = 0;
    const log = logWith(whole.subarray(0, size));
    await log.add([{ part: 3, note: "", mm: 1.5 }]);
    const rows = csvParseRows(log.text().slice(1));
    const complete = Math.max(1, ends.filter((end) => end - 1 <= size).length);
    expect(log.text().startsWith(lines.slice(0, complete).join("")), `${size}`).toBe(true);
    expect(rows.map((row) => row.length)).toEqual(rows.map(() => 3));
    expect(rows.at(-1)).toEqual(["3", "", "1.5"]);
    const isCut = size > ends[0] && !ends.some((end) => end === size || end - 1 === size);
    expect(notices, `${size}`).toHaveLength(isCut ? 1 : 0);
    expect(rows.length - 1 - complete + Number(existsSync(`${log.path}.torn`))).toBe(Number(isCut));
  }
});

test("the zeros that a power cut leaves are taken out", async () => {
  const log = logWith("part,mm,note\r\n1,2,a\r\n2,3,b\0\0\0\0");
  await log.add([NEXT]);
  expect(log.text()).toBe("part,mm,note\r\n1,2,a\r\n3,52.5,Maß\r\n");
  expect(readFileSync(`${log.path}.torn`, "utf8")).toBe("2,3,b\r\n");
});

test("every row that was awaited outlasts a kill", async () => {
  const log = logWith();
  const csv = pathToFileURL(join(packageRoot, "dist/src/io/csv.js"));
  const script = `const { writeCsv } = await import(${JSON.stringify(csv)});
    for (let part = 0; ; part++) {
      await writeCsv(process.argv[1], [{ part }], { append: true });
      if (part === 20) console.log("written");
    }`;
  const child = spawn(process.execPath, ["--input-type=module", "-e", script, log.path]);
  await once(child.stdout, "data");
  child.kill("SIGKILL");
  await once(child, "exit");
  const parts = log.text().trim().split("\r\n").slice(1).map(Number);
  expect(parts.length).toBeGreaterThan(20);
  expect(parts).toEqual([...parts.keys()]);
});
