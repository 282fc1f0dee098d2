import { symlinkSync } from "node:fs";
import { Window } from "happy-dom";
import { describe, expect, test } from "vitest";
import { packageRoot } from "../../kernel/setup/package.js";
import { expectRefusal, prose, tagged, workFolder } from "../support/folder.js";
import { runProgram } from "../support/notebooks.js";

const work = workFolder();
work.write("node_modules/.keep", "");
symlinkSync(packageRoot, work.path("node_modules/graticule"), "junction");

async function scriptOutput(name: string, cells: (string | object)[], ...options: string[]) {
  work.notebook(`${name}.ipynb`, cells);
  const exported = await work.graticule("export", `${name}.ipynb`, "--to", "script", ...options);
  expect(exported.stderr).toBe("");
  const { stdout, stderr } = await runProgram(process.execPath, [work.path(`${name}.mjs`)]);
  expect(stderr).toBe("");
  return stdout.trim().split("\n");
}

describe("--to script", () => {
  test("runs under plain Node, with names declared and imported again", async () => {
    const cells = [
      prose("# Title\nWords"),
      tagged("parameters", "const width: number = 4;"),
      '%npm install nothing\nimport { createImage, Image, rect, type Look } from "graticule";',
      "// A remark\nconst image: Image = createImage({ width, height: 2 })\nimage",
      "[1].forEach(() => console.log(image.width, rect(0, 0, 3, 3).width))",
      'import { createImage } from "graticule";\nconst image = await Promise.resolve(5), rect = 6',
      "console.log(twice(image), rect); function twice(n: number) { return 2 * n }",
      "console.log(twice(image)); function twice(n: number) { return n + n + 1 }",
      "class Part { size = 1 }\nlet count = 3; enum Side { Left }",
      "class Part { size = 2 }\nlet count; enum Side { Right, Left }",
      'console.log(new Part().size, count, Side.Left, require("node:path").basename("a/b"))',
    ];
    const lines = await scriptOutput("plain", cells, "-p", "width", "9");
    expect(lines).toEqual(["9 3", "10 6", "11", "2 undefined 1 b"]);
    expect(work.read("plain.mjs")).toMatch(/\/\/ Title\n.*\/\/ A remark\n/s);
  });

  test("gives what the notebook gives when functions use a name that is declared again", async () => {
    const lines = await scriptOutput("closures", [
      "const { gain } = { gain: 2 }\nconst own = () => ({ gain }); const hides = (gain: number) => gain",
      "const other = () => gain;",
      "const gain = 3;\nconsole.log(own().gain, other(), hides(4), gain)",
    ]);
    expect(lines).toEqual(["2 3 4 3"]);
    expect((await work.graticule("run", "closures.ipynb")).stdout).toBe("2 3 4 3\n");
  });

  test("holds the local files that the notebook imports", async () => {
    work.write(
      "lib/limits.ts",
      "const __dirname = 3, require = 4; export const limit: number = __dirname + require;",
    );
    work.write("parts.json", '{ "count": 3 }');
    const lines = await scriptOutput("local", [
      'import { limit } from "./lib/limits"; import parts from "./parts.json";',
      'import * as tslab from "tslab"; tslab.display.html("<b>hidden</b>");',
      "console.log(limit * parts.count, typeof __dirname, typeof require.resolve)",
    ]);
    expect(lines).toEqual(["21 string function"]);
  });

  test("names the cell that has a syntax error, or the import that is missing", async () => {
    work.notebook("syntax.ipynb", ["1", "1;\nconst = 2"]);
    work.notebook("missing.ipynb", ['import "./gone"']);
    expectRefusal(await work.graticule("export", "syntax.ipynb", "--to=script"), /cell 2 .*line 2/);
    expectRefusal(await work.graticule("export", "missing.ipynb", "--to=script"), /\.\/gone/);
  });
});

describe("what a script would do differently", () => {
  const run = (name: string) => runProgram(process.execPath, [work.path(name)], { cwd: work.root });
  const tuning = `import { slider, tune } from "graticule";
    const { level } = tune({ level: slider(0, 9, 4) }, () => 0, { name: "limit" }).value;
    console.log(level)`;

  test("it stops on a value that was not tuned, unless it is not strict", async () => {
    work.notebook("line/job.ipynb", [tuning, "tune({}, () => 0);"]);
    const exporting = ["export", "line/job.ipynb", "--to", "script"];
    const { stderr } = await work.graticule(...exporting);
    expect(stderr).toMatch(
      /cell 1, "limit", is not in the recipe.*cell 2 has no name.*--no-strict/s,
    );
    const refusal = { status: 1, stdout: "", stderr: expect.stringMatching(/"limit".*strict/) };
    expect(await run("line/job.mjs")).toEqual(refusal);
    await work.graticule(...exporting, "--no-strict");
    const noticed = { status: 0, stdout: "4\n", stderr: expect.stringMatching(/Nothing is saved/) };
    expect(await run("line/job.mjs")).toEqual(noticed);
    expect(await work.graticule("run", "-q", "line/job.ipynb")).toEqual({ ...noticed, stdout: "" });
  });

  test("a cell that is left out is named if others need it", async () => {
    work.notebook("left.ipynb", [
      'import { rect } from "graticule"; const limit = 5; let gain = 1; const scaled = () => gain;',
      tagged("skip-export", "const limit = 7, own = 1;"),
      tagged("raises-exception", "gain = 2; throw new Error()"),
      tagged(
        "skip-export",
        'import { rect } from "graticule"; const chart = rect(0, 0, limit, 1);',
      ),
      "const chart = 1; console.log(limit, scaled(), chart, rect)",
    ]);
    const { stderr } = await work.graticule("export", "left.ipynb", "--to", "script");
    expect(stderr.trim().split("\n")).toEqual([
      expect.stringMatching(/^Cell 2 is left out, but sets limit for/),
      expect.stringMatching(/^Cell 3 is left out, but sets gain for/),
    ]);
  });

  test("a parameter says where its default lives on", async () => {
    work.notebook("derived.ipynb", [
      tagged("parameters", "const side = 2, area = side * side, lot = 1, count = 1;"),
      "const lot = 5; console.log(count)",
    ]);
    const values = ["side", "lot", "count"].flatMap((name) => ["-p", name, "3"]);
    const { stderr } = await work.graticule("export", "derived.ipynb", "--to=script", ...values);
    expect(stderr.trim().split("\n")).toEqual([
      expect.stringMatching(/^-p side: .* keeps the default/),
      expect.stringMatching(/^-p lot: cell 2 declares it again/),
    ]);
  });

  test("it has what a kernel provides, and still exports", async () => {
    const lines = await scriptOutput("module", [
      'import path = require("node:path"); interface Part {}\nexport const limit = 1; export default function () { return limit; }',
      'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);',
      "function mark(target: Function) { console.log(target.name); }\n@mark class Lid {}",
      "export const limit = 2; export { Lid as Cover, Part }; console.log(path.isAbsolute(__dirname));",
    ]);
    expect(lines).toEqual(["Lid", "true"]);
    work.write(
      "user.mjs",
      'import * as m from "./module.mjs"; console.log(Object.keys(m).join(), m.limit, m.default())',
    );
    expect((await run("user.mjs")).stdout).toContain("Cover,default,limit 2 1");
  });

  test("a name that a local file lacks is refused", async () => {
    work.write("bounds.ts", "export const limit = 7; export interface Part {}");
    work.notebook("lacks.ipynb", ['import { Part, limti } from "./bounds"; console.log(limti)']);
    expectRefusal(await work.graticule("export", "lacks.ipynb", "--to=script"), /"limti"/);
  });
});

describe("--to html", () => {
  const odd = `<b id="odd">a & 'b'</b>`;
  const data = { "image/png": "AAAA\nBBBB", "text/plain": odd };
  const outputs = [
    { output_type: "stream", name: "stdout", text: ["10%\r100%\n", `\x1b[31m${odd}\x1b[0m`] },
    { output_type: "display_data", data, metadata: {} },
    { output_type: "display_data", data: { "text/html": ["<table id='own'>", "</table>"] } },
    { output_type: "error", ename: "Error", evalue: odd, traceback: [odd] },
  ];
  const attachments = { "pasted.png": { "image/png": "CCCC" } };
  const pictures = { ...prose("![](attachment:pasted.png) ![](<my part.png>)"), attachments };

  async function page(...options: string[]) {
    work.write("my part.png", "part");
    work.notebook("a<b>&c.ipynb", [pictures, { source: `\`${odd}\``, outputs }]);
    await work.graticule("export", "a<b>&c.ipynb", "--to", "html", "-o", "out/p.html", ...options);
    const { document } = new Window();
    document.write(work.read("out/p.html"));
    return document;
  }

  test("is one page that holds its pictures, and in which text stays text", async () => {
    const document = await page();
    expect(document.title).toBe("a<b>&c");
    expect(document.querySelector("#odd, link, script")).toBeNull();
    expect(document.querySelector("#own")).not.toBeNull();
    const texts = [...document.querySelectorAll("pre")].map((pre) => pre.textContent);
    expect(texts).toEqual([`\`${odd}\``, `100%\n${odd}`, odd]);
    const sources = [...document.querySelectorAll("img")].map((img) => img.getAttribute("src"));
    expect(sources).toEqual(
      ["CCCC", btoa("part"), "AAAABBBB"].map((b) => `data:image/png;base64,${b}`),
    );
  });

  test("--no-code leaves the outputs", async () => {
    const document = await page("--no-code");
    expect(document.querySelectorAll(".source")).toHaveLength(0);
    expect(document.querySelectorAll(".output")).toHaveLength(outputs.length);
  });
});

test("never writes over the notebook", async () => {
  work.notebook("keep.ipynb", ["1"]);
  const before = work.read("keep.ipynb");
  const outcome = await work.graticule("export", "keep.ipynb", "--to=html", "-o", "./keep.ipynb");
  expectRefusal(outcome, /would overwrite the notebook/);
  expect(work.read("keep.ipynb")).toBe(before);
});
