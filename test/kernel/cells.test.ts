import { describe, expect, test } from "vitest";
import { eventually, sharedKernel, textOf } from "../support/kernel.js";

const kernel = sharedKernel();
const { run, value, failure } = kernel;

describe("variables", () => {
  test("are shared between cells, wherever they are named", async () => {
    await value("let count = 1; const step = 2; function advance() { return (count += step) }");
    expect(await value("count = 10; advance(); ({ count })")).toBe("{ count: 12 }");
    expect(await value("[count] = [3]; ({ count = 7 } = {} as any); advance()")).toBe("9");
    expect(await value("((count: string) => count)('inner') + { step: 5 }.step")).toBe("'inner5'");
  });

  test("can be declared again, and other cells' functions see the new one", async () => {
    await value("const level = 1");
    await value("const doubled = () => level + level");
    await value("const level = 'ab'");
    expect(await value("[doubled(), level.length]")).toBe("[ 'abab', 2 ]");
  });

  test("cover every kind of declaration", async () => {
    await value(`
      export const { a, b: [c] } = { a: 1, b: [2] };
      export class Base { constructor(readonly size: number) {} }
      export default function named() { return 3 }
      export enum Mode { Fast, Slow }
      const enum Bit { One = 1 }
      namespace Space { export const four = 4 }
      interface Part { id: number }
      type Parts = Part[];
      for (var index = 0; index < 5; index++) {}
      export { Space };`);
    const code = `
      class Derived extends Base implements Part { id = 6 }
      const parts: Parts = [new Derived(1)];
      [a, c, named(), Space.four, index, parts[0].id, Mode[Mode.Slow], Bit.One].join()`;
    expect(await value(code)).toBe("'1,2,3,4,5,6,Slow,1'");
    expect(await value("[Space.four, index, Mode.Slow, Bit.One]")).toBe("[ 4, 5, 1, 1 ]");
  });

  test("may have the names of globals without harming the kernel", async () => {
    await value("const Promise = 1, JSON = 2, Map = 3");
    expect(await value("await 0; Promise + JSON + Map")).toBe("6");
    await value("const { Promise, JSON, Map } = globalThis as any");
    await value("type Promise<T> = globalThis.Promise<T>");
  });

  test("made with var, and global types, go on from cell to cell", async () => {
    await value("var total = 1; declare global { interface Number { double?: 2 } }");
    await value("var total = total + 1");
    expect(await value("[total, total.double]")).toBe("[ 2, undefined ]");
  });

  test("may be compared with any constant, as parameters are, but a misspelt mode is caught", async () => {
    await value("const shift = 'night'; let side: 'left' | 'right' = 'left'");
    expect(await value("switch (shift) { case 'day': }; shift === 'day'")).toBe("false");
    expect(await failure("side === 'rihgt'")).toContain("no overlap");
  });

  test("do not give a function a `this`", async () => {
    await value("function self(this: unknown) { return this }");
    expect(await value("self() === undefined")).toBe("true");
  });

  test("whose types cannot be written down are still kept", async () => {
    await value("const odd = new (class { private hidden = 1; shown = 2 })()");
    expect(await value("odd.shown")).toBe("2");
  });

  test("set before a throw are kept, and the others stay as they were", async () => {
    await value("const late = 'old'");
    await failure("const early = 1; JSON.parse('{'); const late = 2, unset = 3");
    expect(await value("early.toFixed(1) + late.toUpperCase()")).toBe("'1.0OLD'");
    expect(await failure("unset")).toContain("Cannot find name 'unset'");
  });
});

describe("the last value", () => {
  test.each([
    ["null", "null"],
    ["0;", "0"],
    ["undefined", ""],
    ["const quiet = 1", ""],
    ["// nothing", ""],
    ["let sum = 0; for await (const n of [1, 2]) sum += n; sum", "3"],
    ["await globalThis.Promise.resolve(1n)", "1n"],
  ])("of %s", async (code, text) => {
    expect(await value(code)).toBe(text);
  });

  test("is never a dump of pixels", async () => {
    expect((await value("new Uint8Array(1e6)")).length).toBeLessThan(200);
  });

  test("is a picture for an image, and a table for records", async () => {
    const image = await run(
      'import { createImage } from "graticule"; createImage({ width: 9, height: 9 })',
    );
    expect(image.outputs).toMatchObject([
      { output_type: "execute_result", data: { "image/png": expect.stringMatching(/^iVBOR/) } },
    ]);
    const { outputs } = await run('[{ name: "<b>", size: 1 }, { name: "&", size: 2 }]');
    expect(outputs).toMatchObject([
      { data: { "text/html": expect.stringMatching(/<table.*(&lt;|&#60;)b/s) } },
    ]);
  });
});

describe("errors", () => {
  test("name the line and column in each cell, and none of the kernel's frames", async () => {
    const { executionCount: n } = await run(
      "interface Lost { a: 1 }\nfunction explode(x: number): void {\n  throw new RangeError('no ' + x);\n}",
    );
    const execution = await run("const before: number = 1;\n\n  explode(before);");
    expect(execution.reply).toMatchObject({ status: "error", ename: "RangeError", evalue: "no 1" });
    expect(textOf(execution.outputs[0]).split("\n")).toEqual([
      "RangeError: no 1",
      `Cell [${n}], line 3, column 9, in explode`,
      "      throw new RangeError('no ' + x);",
      "            ^",
      `Cell [${n + 1}], line 3, column 3`,
      "      explode(before);",
      "      ^",
    ]);
  });

  test("of the library point at the call", async () => {
    const traceback = await failure(
      'import { readImage } from "graticule";\nawait readImage("no.png")',
    );
    expect(traceback).toMatch(/no\.png.*\nCell \[\d+\], line 2, column \d+\n.*readImage.*\n *\^$/s);
    expect(traceback).not.toMatch(/dist|node:/);
  });

  test("from a callback point at the await", async () => {
    const code =
      'import { stat } from "node:fs";\nawait new globalThis.Promise((_, no) => stat("no", no))';
    expect(await failure(code)).toMatch(/ENOENT.*\nCell \[\d+\], line 2, column 1\n/);
  });

  test("that are printed have the cell's own positions too", async () => {
    const text = await value("type Lost = 1;\n\nconsole.log(new Error('noted').stack)");
    expect(text).toMatch(/^Error: noted\n +at Cell \[\d+\]:3:13\n/);
    expect(text).not.toContain("dist/kernel");
  });

  test("do not quote generated code", async () => {
    await value("const anything: any = {}");
    expect(await failure("anything()")).toMatch(/^TypeError: anything is not a function/);
    expect(await failure("anything.go()")).toMatch(/^TypeError: anything.go is not a function/);
  });

  test("of types and syntax stop the cell before it runs", async () => {
    const execution = await run("console.log('ran');\r\nconst size: number = 'big';");
    expect(execution.outputs).toMatchObject([{ output_type: "error", ename: "TypeCheckError" }]);
    expect(textOf(execution.outputs[0])).toMatch(
      /line 2, column 7\n {4}const size.*\n {10}\^{4}\n/,
    );
    expect(await failure("1;\nconst = 2")).toMatch(
      /^SyntaxError.*\nCell \[\d+\], line 2, column 7/,
    );
    expect(await failure("function f() { await 1 }")).toContain("line 1, column 16");
    expect(await failure("%time 1")).toContain("the only magic is %npm");
  });

  test("may be anything", async () => {
    expect(await failure("throw { code: 7 }")).toBe("Uncaught: { code: 7 }");
    expect(await failure("throw new Error('a', { cause: new Error('b') })")).toContain(
      "Caused by Error: b",
    );
    expect((await failure("const down = () => 1 + down(); down()")).length).toBeLessThan(2000);
    expect(
      await failure("({ [Symbol.for('Jupyter.display')]() { throw Error('shy') } })"),
    ).toContain("shy");
  });

  test("in timers and forgotten promises are shown, and kill nothing", async () => {
    const { status, outputs } = await run(`
      setTimeout(() => { throw new Error("from a timer") }, 20);
      void globalThis.Promise.reject(new Error("forgotten"));`);
    expect(status).toBe("ok");
    await eventually(() => outputs.map(textOf).sort()).toEqual([
      expect.stringMatching(/^Uncaught error:\nError: from a timer\nCell \[\d+\], line 2/),
      expect.stringMatching(/^Unhandled rejection:\nError: forgotten\nCell \[\d+\], line 3/),
    ]);
    expect(await value("1")).toBe("1");
  });

  test("of types are off under @ts-nocheck", async () => {
    await value(
      "// @ts-nocheck\nconst bag = {}; bag.size = 2; const later = () => notYet + bag.size",
    );
    expect(await failure("later()")).toContain("ReferenceError: notYet is not defined");
    expect(await value("const notYet = 1; later() + bag.size")).toBe("5");
  });
});

describe("help", () => {
  // The cursor is at the bar, counted in code points.
  async function ask(type: string, marked: string) {
    const content = { code: marked.replace("|", ""), cursor_pos: [...marked].indexOf("|") };
    return (await kernel.client.request(type, content)).reply;
  }

  test("completes option names and string modes", async () => {
    await value('import { createImage, histogram } from "graticule"');
    expect((await ask("complete_request", "createImage({ wi| })")).matches).toEqual(["width"]);
    expect((await ask("complete_request", "createImage({ width: 1, |})")).matches).toContain(
      "depth",
    );
    expect(await ask("complete_request", 'createImage({ depth: "u|" })')).toMatchObject({
      matches: ["u8", "u16", "u32"],
      cursor_start: 22,
      cursor_end: 23,
    });
    expect((await ask("complete_request", 'createImage({ kind: "rg|')).matches).toEqual(["rgb"]);
    const imported = await ask("complete_request", 'import { readIm| } from "graticule"');
    expect(imported.matches).toContain("readImage");
  });

  test("counts code points", async () => {
    expect(await ask("complete_request", "'😀😀'; Math.flo|")).toMatchObject({
      matches: ["floor"],
      cursor_start: 11,
      cursor_end: 14,
    });
  });

  test.each(["'😀😀😀😀😀😀'; histo|gram", "histogram(|", "histogram(picture, |)"])(
    "shows the doc comment at %s",
    async (code) => {
      const { data } = await ask("inspect_request", code);
      expect(Object(data)["text/plain"]).toMatch(
        /^(function )?histogram\(image: Image.*\n\n[A-Z]/s,
      );
    },
  );

  test.each([
    ["Math.hypot(|", "square root of the sum of squares"],
    ['import { basename } from "node:path"; basename|', "last portion of a path"],
  ])("shows the standard library's comment at %s", async (code, text) => {
    expect(Object((await ask("inspect_request", code)).data)["text/plain"]).toContain(text);
  });

  test("says when it knows nothing", async () => {
    expect(await ask("inspect_request", "unheardOf|")).toMatchObject({
      status: "ok",
      found: false,
    });
  });
});
