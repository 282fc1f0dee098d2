import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { findParticles, toCsv, writeCsv } from "../../src/index.js";
import { drawn } from "../particles/support.js";
import { lacksPython, python } from "../support/oracle.js";

const lines = (...rows: string[]) => rows.map((row) => `${row}\r\n`).join("");

test("columns are the union of all fields, with nested ones under dotted names", () => {
  const records = [
    { a: 1, world: undefined },
    { a: -0.5, world: { unit: "mm", at: { x: 2 } }, ok: true, tags: ["x", 1] },
  ];
  expect(toCsv(records)).toBe(
    lines("a,world.unit,world.at.x,ok,tags", "1,,,,", '-0.5,mm,2,true,"[""x"",1]"'),
  );
});

test.each(["=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1", "  =1", "＝1"])("%j stays text", (text) => {
  expect(toCsv([{ [text]: text }])).toBe(lines(`'${text}`, `'${text}`));
});

test("negative numbers stay numbers, and other values have a readable form", () => {
  const values = [-3, -1e-7, -5n, Number.NaN, -Infinity, null, new Date(0), new Error("no")];
  const cells = ["-3", "-1e-7", "-5", "NaN", "'-Infinity", '""', "1970-01-01T00:00:00.000Z"];
  const records = values.map((value) => ({ value }));
  expect(toCsv(records, { header: false })).toBe(lines(...cells, "Error: no"));
});

test("a decimal comma brings semicolons", () => {
  expect(toCsv([{ a: 1.5, b: "1.5;" }], { decimal: "," })).toBe(lines("a;b", '1,5;"1.5;"'));
});

test("outlines are left out unless columns names them", () => {
  const found = findParticles(drawn(".#"), { measure: ["outline"] });
  const header = "label,area,x,y,left,top,width,height";
  expect(toCsv(found)).toBe(lines(header, "1,1,1,0,1,0,1,1"));
  expect(toCsv(found, { columns: ["x", "outline"] })).toContain('1,"{""type"":""polygon""');
  expect(toCsv(findParticles(drawn(".")))).toBe(lines(header));
});

test("bad input names its cause", () => {
  const loop = { inner: {} };
  loop.inner = loop;
  expect(() => toCsv([loop])).toThrow(/inner nests too deeply/);
  expect(() => toCsv([1, 2] as never)).toThrow(/list of records/);
  expect(() => toCsv([{ area: 1 }], { columns: ["aera", "Area"] })).toThrow(/"aera".*area/);
});

test.skipIf(lacksPython())("Python reads a saved file back as it was", async () => {
  const folder = await mkdtemp(join(tmpdir(), "graticule-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const path = join(folder, "parts.csv");
  const names = ['5 µm, "fine"', "two\nlines", "漢字"];
  const records = names.map((name, i) => ({ name, size: Math.PI * 1e9 ** (i - 1) }));
  await writeCsv(path, records);
  expect([...(await readFile(path)).subarray(0, 3)]).toEqual([0xef, 0xbb, 0xbf]);
  const code = `
    import csv
    with open(path, encoding="utf-8-sig", newline="") as file:
        rows = [dict(row, size=float(row["size"])) for row in csv.DictReader(file)]
    rows`;
  expect(await python(code, { path })).toEqual(records);
});
