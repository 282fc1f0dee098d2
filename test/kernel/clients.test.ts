import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { isReady, locateEnvironment } from "../../kernel/python/environment.js";
import { installKernelspec } from "../../kernel/setup/kernelspec.js";
import { packageRoot } from "../../kernel/setup/package.js";
import { temporaryFolder } from "../support/kernel.js";
import { lacks } from "../support/needs.js";
import { notebookOf, runProgram } from "../support/notebooks.js";
import { CLIENT_PACKAGES } from "../support/packages.js";

const environment = locateEnvironment("clients", CLIENT_PACKAGES);
const folder = temporaryFolder();
const env = {
  ...process.env,
  JUPYTER_DATA_DIR: folder,
  JUPYTER_CONFIG_DIR: folder,
  PYTHONPATH: join(folder, "site"),
  PYTHONDONTWRITEBYTECODE: "1",
};
installKernelspec(folder);

const python = (...args: string[]) => runProgram(environment.python, args, { cwd: folder, env });
const read = (name: string) => readFileSync(join(folder, name), "utf8");
const save = (name: string, cells: (string | object)[]) =>
  writeFileSync(join(folder, name), JSON.stringify(notebookOf(cells)));

describe.skipIf(lacks(isReady(environment), "Jupyter's clients", "install Python 3.10 or later"))(
  "other people's clients",
  () => {
    test("jupyter_kernel_test passes, and skips nothing", async () => {
      const { stderr } = await python(join(packageRoot, "test/kernel/conformance.py"));
      expect(stderr).toMatch(/Ran 12 tests.*\n\nOK\n/);
    });

    test("nbclient stops at a failing cell", async () => {
      save("failing.ipynb", ["const a = 1", "throw new RangeError('part ' + a)"]);
      const { status, stderr } = await python(
        "-c",
        "from nbclient.cli import main; main()",
        "failing.ipynb",
      );
      expect(status).toBe(1);
      expect(stderr).toMatch(/CellExecutionError.*part 1/s);
    });

    test("nbconvert executes a notebook into a page", async () => {
      save("page.ipynb", [
        'import { createImage } from "graticule"; createImage({ width: 9, height: 9 })',
        "6 * 7000",
        `import { slider, tune } from "graticule";
         tune({ side: slider(1, 99, 23) }, ({ side }) => createImage({ width: side, height: side }))`,
      ]);
      const { status, stderr } = await python(
        "-m",
        "nbconvert",
        "--execute",
        "--to",
        "html",
        "page.ipynb",
      );
      expect(status, stderr).toBe(0);
      expect(read("page.html")).toMatch(/<img[^>]*data:image\/png;base64,iVBOR.*42000/s);
      // A widget's still, and no widget view in its place.
      expect(read("page.html")).toMatch(/42000.*side = 23.*<img[^>]*data:image\/png;base64,iVBOR/s);
      expect(read("page.html")).not.toContain("widget-view+json");
    });

    test("papermill passes parameters through our translator", async () => {
      const translator = join(packageRoot, "kernel", "papermill");
      const offline = ["--no-deps", "--no-index", "--no-build-isolation"];
      const pip = await python("-m", "pip", "install", ...offline, "--target", "site", translator);
      expect(pip.status, pip.stderr).toBe(0);
      save("in.ipynb", [
        {
          source: 'const lot = "A"; // name\nconst limit: number = 1;\nlet shard = [0, 1];',
          metadata: { tags: ["parameters"] },
        },
        "console.log(JSON.stringify([lot, limit, shard]))",
      ]);
      const lot = 'B "7" \\ é😀';
      const values = ["-p", "lot", lot, "-p", "limit", "2.5", "-y", "shard: [2, 4]"];
      const { status, stderr } = await python(
        "-m",
        "papermill",
        "in.ipynb",
        "out.ipynb",
        ...values,
      );
      expect(status, stderr).toBe(0);
      expect(stderr).not.toContain("unknown parameter");
      const [printed] = JSON.parse(read("out.ipynb")).cells[2].outputs[0].text;
      expect(JSON.parse(printed)).toEqual([lot, 2.5, [2, 4]]);
    });
  },
);
