import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { tutorialFolder } from "../../kernel/command/tutorials.js";
import { type Lab, lacksLab, startLab } from "../support/lab.js";

describe.skipIf(lacksLab())("graticule lab", () => {
  let lab: Lab;
  beforeAll(async () => {
    lab = await startLab({ options: ["--tutorials"] });
  });
  afterAll(() => lab?.stop());

  test("copies the tutorials, points to the tour, and serves nothing without its token", async () => {
    expect(readdirSync(lab.folder)).toEqual(
      readdirSync(tutorialFolder).filter((n) => n[0] !== "."),
    );
    expect(lab.url.pathname).toBe("/lab/tree/01-tour.ipynb");
    expect((await fetch(new URL("/api/contents", lab.url))).status).toBe(403);
  });

  test("runs the fuse-box notebook, with its pictures and verdicts", async () => {
    const notebook = await lab.open("07-fuse-box.ipynb");
    await notebook.command("notebook:clear-all-cell-outputs");
    expect(await notebook.output().locator("img").count()).toBe(0);
    await notebook.runAll();
    await notebook.untilIdle();

    const text = (await notebook.output().allInnerTexts()).join("\n");
    expect(text.match(/^(PASS|FAIL).*fuses/gm)).toEqual([
      "PASS  good box, 20 A: 6 of 6 fuses",
      "PASS  good box, 25 A: 6 of 6 fuses",
      "FAIL  faulty box, 20 A: 4 of 6 fuses",
      "FAIL  faulty box, 25 A: 5 of 6 fuses",
    ]);
    expect(await notebook.page.locator("[data-mime-type$='error']").count()).toBe(0);

    const verdicts = notebook.output().filter({ hasText: "PASS" });
    expect(await verdicts.locator("tbody tr").count()).toBe(12);
    const pictures = await notebook
      .output()
      .locator("img")
      .evaluateAll((images) =>
        Promise.all(
          (images as HTMLImageElement[]).map(async (image) => {
            await image.decode();
            const { naturalWidth: width, naturalHeight: height } = image;
            const pen = new OffscreenCanvas(width, height).getContext("2d");
            pen?.drawImage(image, 0, 0);
            const data = pen?.getImageData(0, 0, width, height).data ?? [];
            let yellow = 0;
            for (let i = 0; i < data.length; i += 4) {
              if (Math.min(data[i], data[i + 1]) > data[i + 2] + 80) yellow++;
            }
            return { width, shape: width / height, yellow: yellow / (width * height) };
          }),
        ),
      );
    // The golden box, the good one and the faulty one, each with its yellow fuses.
    const boxes = pictures.filter(
      ({ width, shape }) => width > 500 && Math.abs(shape - 4 / 3) < 0.01,
    );
    expect(boxes.filter(({ yellow }) => yellow > 0.01).length).toBeGreaterThanOrEqual(3);
    expect(pictures.length).toBeGreaterThanOrEqual(6);

    await notebook.command("application:toggle-left-area");
    await verdicts.evaluate((area) => area.scrollIntoView({ block: "end" }));
    await notebook.screenshot("fuse-box");
    await notebook.command("docmanager:save");
    expect(readFileSync(join(lab.folder, "07-fuse-box.ipynb"), "utf8")).toContain("image/jpeg");
  });
});
