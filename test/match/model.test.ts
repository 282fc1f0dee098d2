import { expect, test, vi } from "vitest";
import { packageRoot } from "../../kernel/setup/package.js";
import { learnPattern, matchPattern } from "../../src/index.js";
import { matchKernels } from "../../src/native/match.js";
import { runProgram } from "../support/notebooks.js";
import { drawParts, drawTemplate, places } from "./drawn.js";

test("a pattern keeps its model, however many others are learned", () => {
  const pattern = learnPattern(drawTemplate());
  for (let i = 0; i < 300; i++) learnPattern(drawTemplate([100 + (i % 150)], [i >> 4]));
  const learning = vi.spyOn(matchKernels, "learnModel");
  expect(places(matchPattern(drawParts([{ x: 9, y: 7 }]), pattern))).toEqual([[9, 7]]);
  expect(learning).not.toHaveBeenCalled();
  learning.mockRestore();
});

test("the model is no obstacle to comparing or cloning a pattern", () => {
  const pattern = learnPattern(drawTemplate());
  expect(learnPattern(drawTemplate())).toEqual(pattern);
  expect(structuredClone(pattern).kind).toBe("gray");
});

test("only a model is taken for one", () => {
  for (const model of [undefined, {}, 1, new Uint8Array(64)]) {
    expect(() => matchKernels.templateFacts(model)).toThrow(/expected a handle/);
  }
});

// The sanitizers hold freed memory back.
test.skipIf(process.env.SANITIZED_CHILD)(
  "a synchronous loop frees the models that it drops",
  async () => {
    const script = `
    import { createImage, learnPattern, matchPattern } from "graticule";
    const template = createImage({ width: 500, height: 500 });
    template.data.forEach((_, i) => { template.data[i] = (i % 500) * Math.floor(i / 500) / 99 % 256; });
    const kept = learnPattern(template);
    const before = process.memoryUsage.rss();
    for (let i = 0; i < 60; i++) learnPattern(template);
    console.log(JSON.stringify([process.memoryUsage.rss() - before, matchPattern(template, kept)[0].score]));`;
    const args = ["--input-type=module", "-e", script];
    const { stdout, stderr, status } = await runProgram(process.execPath, args, {
      cwd: packageRoot,
    });
    expect([status, stderr]).toEqual([0, ""]);
    const [growth, score] = JSON.parse(stdout);
    // All the models together take 60 x 250,000 x 50 bytes.
    expect(growth).toBeLessThan(750e6 / 2.5);
    expect(score).toBe(1000);
  },
);
