// Holds a run of the fuse-box notebook against the saved one: its verdicts, and every picture.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { picturesIn, unlikeness } from "../support/pictures.js";

const files = [process.argv[2], "notebooks/07-fuse-box.ipynb"];
const [verdicts, savedVerdicts] = files.map((file) =>
  JSON.parse(readFileSync(file, "utf8"))
    .cells.flatMap(({ outputs = [] }) => outputs)
    .flatMap(({ text, data }) => [text ?? data?.["text/plain"] ?? []].flat())
    .flatMap((line) => line.match(/^(PASS|FAIL)/gm) ?? []),
);
assert.ok(verdicts.includes("PASS") && verdicts.includes("FAIL"));
assert.deepEqual(verdicts, savedVerdicts);

const [pictures, saved] = await Promise.all(files.map(picturesIn));
assert.deepEqual(
  pictures.map(({ cell }) => cell),
  saved.map(({ cell }) => cell),
);
const worst = Math.max(...pictures.map((picture, i) => unlikeness(picture, saved[i])));
assert.ok(worst >= 0 && worst < 0.25, `a picture is ${worst} of the way to a blank one`);
console.log(
  `${verdicts.join(" ")}; ${pictures.length} pictures, unlike by ${worst.toFixed(3)} at most`,
);
