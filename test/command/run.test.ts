import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { expectRefusal, prose, tagged, workFolder } from "../support/folder.js";
import { COMMAND, notebookOf } from "../support/notebooks.js";

const work = workFolder();
const saved = (name: string) => JSON.parse(work.read(name));

test("runs in the notebook's folder with parameters, prints its text and saves its outputs", async () => {
  const cells = [
    prose("# Parts"),
    tagged("parameters", 'const shift = 1;\r\nconst lot = "none";'),
    tagged("raises-exception", 'throw new Error("expected")'),
    tagged("skip-execution", 'throw new Error("never")'),
    'import { readFileSync } from "node:fs";\nconsole.log(readFileSync("here.txt", "utf8"), lot)',
    'import { createImage } from "graticule";\ncreateImage({ width: 10 + shift, height: 4 })',
  ].map((cell) => ({ ...(typeof cell === "string" ? { source: cell } : cell), id: undefined }));
  const text = `\uFEFF${JSON.stringify(notebookOf(cells), null, 1).replaceAll("\n", "\r\n")}`;
  work.write("in/parts.ipynb", text);
  work.write("in/here.txt", "found");

  const args = ["-p", "shift", "-3", "in/parts.ipynb", "-p", "lot", "007", "-o", "out/new.ipynb"];
  const { status, stdout } = await work.graticule("run", ...args);
  expect(stdout).toMatch(/^found 007\n.*7\s?[x×]\s?4/);
  expect(status).toBe(0);
  expect(work.read("in/parts.ipynb")).toBe(text);
  const result = saved("out/new.ipynb");
  const counts = result.cells.map((cell: { execution_count?: number }) => cell.execution_count);
  expect(counts).toEqual([undefined, 1, 2, 3, null, 4, 5]);
  expect(result.cells[6].outputs[0].data).toHaveProperty(["image/png"]);
  expect(result.metadata.language_info.name).toBe("typescript");
});

test("a failing cell ends the run with its error, and what ran is saved", async () => {
  work.notebook("fails.ipynb", ['"first"', 'throw new RangeError("too wide")', '"never"']);
  const { status, stdout, stderr } = await work.graticule("run", "fails.ipynb", "-o", "f.html");
  expect(status).toBe(1);
  expect(stdout).not.toContain("never");
  expect(stderr).toMatch(/graticule: cell 2 failed: RangeError: too wide\n$/);
  expect(work.read("f.html")).toMatch(/class="alarm">.*RangeError/s);
});

test.each([
  ["the kernel dies", 'process.kill(process.pid, "SIGKILL")', /cell 1 did not finish.*SIGKILL/],
  ["it is edited meanwhile", 'require("node:fs").appendFileSync("own.ipynb", " ")', /was edited/],
])("the input is not overwritten when %s", async (_, code, message) => {
  work.notebook("own.ipynb", [code]);
  const before = work.read("own.ipynb");
  expectRefusal(await work.graticule("run", "own.ipynb", "-o", "own.ipynb"), message);
  expect(work.read("own.ipynb").trim()).toBe(before);
});

test("--timeout fails a cell that does not end", async () => {
  work.notebook("slow.ipynb", ["await new Promise(() => {})"]);
  const { status, stderr } = await work.graticule("run", "slow.ipynb", "--timeout", "2");
  expect(stderr).toContain("cell 1 took more than 2 s");
  expect(status).toBe(1);
});

test("being stopped ends the kernel too", async () => {
  work.notebook("stop.ipynb", ["console.log(process.pid); await new Promise(() => {})"]);
  const command = spawn(process.execPath, [COMMAND, "run", work.path("stop.ipynb")]);
  const [printed] = await once(command.stdout, "data");
  command.kill();
  expect(await once(command, "exit")).toEqual([1, null]);
  expect(() => process.kill(Number.parseInt(String(printed), 10), 0)).toThrow("ESRCH");
});

test("bad input is refused in one line, and nothing is written", async () => {
  work.notebook("good.ipynb", ["1"]);
  work.write("notes.txt", "hello");
  work.write("py.ipynb", '{ "cells": [], "metadata": { "kernelspec": { "name": "python3" } } }');
  for (const [args, message] of [
    [["god.ipynb"], /no such file; did you mean "good.ipynb"/],
    [["."], /it is a folder/],
    [["notes.txt"], /notes.txt is not a notebook/],
    [["py.ipynb"], /for the kernel "python3"/],
    [["good.ipynb", "-p", "seed"], /a name and a value/],
    [["good.ipynb", "--timeout", "soon"], /Give seconds/],
    [["good.ipynb", "-o", "notes.txt"], /-o must name an .ipynb or .html/],
  ] as const) {
    expectRefusal(await work.graticule("run", "-o", "never.ipynb", ...args), message);
  }
  expect(existsSync(work.path("never.ipynb"))).toBe(false);
});
