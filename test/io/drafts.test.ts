import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { expect, test } from "vitest";
import { replacing } from "../../src/io/drafts.js";
import { writeAtomically, writeAtomicallySync } from "../../src/io/paths.js";
import { scratchFolder } from "./folder.js";

const at = scratchFolder();
const drafts = new URL("../../src/io/drafts.ts", import.meta.url).href;

/** A process that has written a draft, and exits when its input ends. */
async function writerIn(folder: string) {
  fs.mkdirSync(folder);
  const code = `const { beginDraft } = await import(${JSON.stringify(drafts)});
    (await import("node:fs")).writeFileSync(beginDraft(process.argv[1]), "half");
    process.stdin.on("end", () => process.exit()).resume();
    console.log("written");`;
  const child = spawn(process.execPath, [
    "--import",
    "tsx",
    "--input-type=module",
    "-e",
    code,
    folder,
  ]);
  await once(child.stdout, "data");
  return child;
}

test("a draft stays while its process lives, and goes at the first write after a kill", async () => {
  const child = await writerIn(at("killed"));
  writeAtomicallySync("test", at("killed", "a"), "");
  const whileAlive = fs.readdirSync(at("killed"));
  child.kill("SIGKILL");
  await once(child, "exit");
  expect(whileAlive).toHaveLength(2);
  await writeAtomically("test", at("killed", "a"), "");
  expect(fs.readdirSync(at("killed"))).toEqual(["a"]);
});

test("a process that exits takes its drafts along", async () => {
  const child = await writerIn(at("exited"));
  child.stdin.end();
  await once(child, "exit");
  expect(fs.readdirSync(at("exited"))).toEqual([]);
});

test("drafts of other machines go when they are old, and other files never", async () => {
  fs.mkdirSync(at("shared"));
  const old = [".graticule-00000000-1-000000000000.tmp", ".0123456789abcdef.tmp"];
  const young = [".graticule-00000000-99999999-111111111111.tmp", ".fedcba9876543210.tmp"];
  const others = [".notes.tmp", "graticule.tmp"];
  for (const name of [...old, ...young, ...others]) fs.writeFileSync(at("shared", name), "");
  for (const name of [...old, ...others]) fs.utimesSync(at("shared", name), 0, 0);
  await writeAtomically("test", at("shared", "a"), "");
  expect(fs.readdirSync(at("shared")).sort()).toEqual([...young, ...others, "a"].sort());
});

// Linux refuses to rename "." as busy, which stands in for a file that Windows holds open.
test.skipIf(process.platform !== "linux")("a refused rename is tried again on Windows only", () => {
  const tries = () => replacing(`${at()}/.`, at("b"));
  expect(() => tries().next()).toThrow(/EBUSY/);
  const pauses: number[] = [];
  Object.defineProperty(process, "platform", { value: "win32" });
  try {
    expect(() => {
      for (const pause of tries()) pauses.push(pause);
    }).toThrow(/EBUSY/);
  } finally {
    Object.defineProperty(process, "platform", { value: "linux" });
  }
  expect(pauses.reduce((a, b) => a + b)).toBeGreaterThan(1000);
});
