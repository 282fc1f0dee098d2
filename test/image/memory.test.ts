import { expect, test } from "vitest";
import { createImage } from "../../src/image/index.js";
import { threshold } from "../../src/process/pixels/index.js";
import { withThreads } from "../support/images.js";

// AddressSanitizer holds on to freed memory on purpose.
test.skipIf(process.env.ASAN_OPTIONS)(
  "10,000 new images in one synchronous loop keep under 500 MB resident",
  () => {
    const image = createImage({ width: 2448, height: 2048 });
    withThreads(1, () => {
      for (let call = 0; call < 10_000; call++) {
        threshold(image);
        if (call % 10 === 0) expect(process.memoryUsage.rss()).toBeLessThan(500e6);
      }
    });
  },
  300_000,
);
