import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { createImage, findParticles } from "../../src/index.js";

setFlagsFromString("--expose-gc");
const collect: (options?: { type: "minor" }) => void = runInNewContext("gc");

// Full collections are rare, so in a batch or a live view such images would pile up.
test("the image behind dropped particles is freed without a full collection", () => {
  const [side, count] = [500, 40];
  collect();
  const before = process.memoryUsage().arrayBuffers;
  for (let i = 0; i < count; i++) {
    const image = createImage({ width: side, height: side, kind: "binary" });
    image.data[0] = 1;
    findParticles(image);
    collect({ type: "minor" });
  }
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan((count / 4) * side ** 2);
});
