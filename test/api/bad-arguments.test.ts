// BAD_SEED, BAD_ROUNDS and BAD_ONLY (a regular expression of names) search further than CI does.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../../kernel/setup/package.js";
import { temporaryFolder } from "../support/kernel.js";
import { runProgram } from "../support/notebooks.js";
import type { Entry, Plan } from "./bad-calls.js";
import { callablesOf } from "./shapes.js";
import { readSurface } from "./surface.js";

const { BAD_SEED = "1", BAD_ROUNDS = "8", BAD_ONLY = "", SANITIZED_CHILD } = process.env;
const MOST_DEATHS = 12;

/** Camera discovery broadcasts, and takes no argument. */
const LEFT_OUT = ["listCameras"];

const cwd = temporaryFolder();
const callables = callablesOf(readSurface("built")).filter(({ name }) => !LEFT_OUT.includes(name));
const fullName = (index: number) =>
  [callables[index]?.owner, callables[index]?.name].filter(Boolean).join(".");

async function runPlan(plan: Plan) {
  writeFileSync(join(cwd, "plan"), JSON.stringify(plan));
  const args = [
    "--import",
    import.meta.resolve("tsx"),
    join(packageRoot, "test/api/bad-calls.ts"),
    "plan",
  ];
  const env = { ...process.env, ...JSON.parse(SANITIZED_CHILD ?? "{}") };
  const outcome = await runProgram(process.execPath, args, { cwd, env });
  const lines = readFileSync(join(cwd, "log"), "utf8").split("\n").filter(Boolean);
  return { ...outcome, entries: lines.map((line): Entry => JSON.parse(line)) };
}

test("every export answers bad arguments with a result or a clear error", {
  timeout: 1_200_000,
}, async () => {
  const wanted = new Set(
    [...callables.keys()].filter((index) => new RegExp(BAD_ONLY).test(fullName(index))),
  );
  const total = wanted.size;
  const faults = new Map<string, string>();
  const fatal: string[] = [];
  const neverWorked: string[] = [];
  let calls = 0;
  while (wanted.size > 0 && fatal.length < MOST_DEATHS) {
    const settings = {
      seed: Number(BAD_SEED),
      rounds: Number(BAD_ROUNDS),
      mostSeconds: SANITIZED_CHILD ? 300 : 15,
    };
    const { status, stderr, entries } = await runPlan({
      ...settings,
      callables,
      fatal,
      wanted: [...wanted],
    });
    let call = "";
    for (const entry of entries) {
      if ("call" in entry) [call, calls] = [entry.call, calls + 1];
      else if ("fault" in entry)
        faults.set(
          `${call.split("(")[0]} ${entry.fault.slice(0, 32)}`,
          `${entry.fault} <- ${call}`,
        );
      else if (wanted.delete(entry.done) && !entry.worked) neverWorked.push(fullName(entry.done));
    }
    if (status === 0) break;
    fatal.push(call);
    faults.set(call, `The process died: ${stderr.slice(0, 600)} <- ${call}`);
  }
  console.log(`${calls} calls of ${total} functions`);
  expect.soft([...faults.values()].join("\n")).toBe("");
  // Otherwise the bad values would only ever meet the first check.
  expect(neverWorked.join(", "), "Give these sound arguments in starts.ts").toBe("");
});
