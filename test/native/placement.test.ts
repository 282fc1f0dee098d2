import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

const CHILD = `
  import { readdirSync, readFileSync } from "node:fs";
  import { createImage, threshold } from "./src/index.ts";
  threshold(createImage({ width: 2000, height: 2000 }), { min: 1 });
  const status = (id) => readFileSync("/proc/self/task/" + id + "/status", "utf8");
  console.log(JSON.stringify([process.pid, ...readdirSync("/proc/self/task")].map(status)));`;

function coresIn(status) {
  return /Cpus_allowed_list:\s*(\S+)/
    .exec(status)[1]
    .split(",")
    .flatMap((range) => {
      const [first, last = first] = range.split("-").map(Number);
      return Array.from({ length: last - first + 1 }, (_, i) => first + i);
    });
}

/** The cores left to each thread of a program that was confined to `cores` and used two workers. */
function afterALoop(cores) {
  const node = [process.execPath, "--import", "tsx", "--input-type=module", "-e", CHILD];
  const output = execFileSync("taskset", ["-c", cores.join(), ...node], {
    encoding: "utf8",
    env: { ...process.env, GRATICULE_THREADS: "3" },
  });
  const [caller, ...threads] = JSON.parse(output).map(coresIn);
  return { caller, moved: threads.filter((own) => own.join() !== cores.join()) };
}

const ours = process.platform === "linux" ? coresIn(readFileSync("/proc/self/status", "utf8")) : [];

test.runIf(ours.length > 1)("workers give up one core, and no other thread is touched", () => {
  const { caller, moved } = afterALoop(ours);
  expect(caller).toEqual(ours);
  expect(moved).toHaveLength(2);
  expect(moved[0]).toHaveLength(ours.length - 1);
  expect(moved[1]).toEqual(moved[0]);
  expect(ours).toEqual(expect.arrayContaining(moved[0]));
});

test.runIf(ours.length > 0)("workers stay inside a program's only core", () => {
  const only = ours.slice(-1);
  expect(afterALoop(only)).toEqual({ caller: only, moved: [] });
});
