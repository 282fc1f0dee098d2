import { test } from "vitest";
import { eventually } from "../support/kernel.js";
import { lacksLab, startLab } from "../support/lab.js";

test.skipIf(lacksLab())(
  "in JupyterLab, errors, floods, prompts and the stop button leave a usable notebook",
  { timeout: 300_000 },
  async ({ onTestFinished }) => {
    const lab = await startLab();
    onTestFinished(lab.stop);
    const notebook = await lab.open("kernel.ipynb", [
      'import { createImage } from "graticule";\nconst kept = 6;\ncreateImage({ width: -kept, height: 4 })',
      'console.log("started");\nawait 1;\nfor (;;);',
      'kept * Number(prompt("Factor?"))',
      "for (let i = 1; i <= 1e6; i++) console.log(i)",
    ]);
    const text = (index: number) => eventually(() => notebook.output(index).innerText());

    await notebook.run(0);
    await text(0).toMatch(/createImage: width must be.*Cell \[1\], line 3, column 1/s);

    const busy = notebook.run(1);
    await text(1).toContain("started");
    await notebook.command("notebook:interrupt-kernel");
    await busy;
    await text(1).toContain("Interrupted");

    await notebook.run(3);
    await text(3).toMatch(/lines were left out.*1000000/s);

    const asking = notebook.run(2);
    await notebook.output(2).locator("input").fill("7");
    await notebook.page.keyboard.press("Enter");
    await asking;
    await text(2).toContain("42");
    await notebook.screenshot("kernel");
  },
);
