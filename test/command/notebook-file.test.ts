import { describe, expect, test } from "vitest";
import { notebookText, parseNotebook } from "../../kernel/notebook/file.js";
import { withParameters } from "../../kernel/notebook/parameters.js";
import { tagged } from "../support/folder.js";
import { notebookOf } from "../support/notebooks.js";

const parse = (content: unknown) =>
  parseNotebook(
    "n.ipynb",
    Buffer.isBuffer(content) ? content : Buffer.from(JSON.stringify(content)),
  );

describe("reading", () => {
  const source = "const size = `5 µm\nwide`;\nsize";
  const text = JSON.stringify(notebookOf([source]), null, 1);
  const utf16 = Buffer.from(`\uFEFF${text}`, "utf16le");

  test.each<[string, unknown]>([
    ["a BOM", Buffer.from(`\uFEFF${text}`)],
    ["UTF-16", utf16],
    ["big-endian UTF-16", Buffer.from(utf16).swap16()],
    ["CRLF in the file", Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["CRLF in the source", notebookOf([source.replaceAll("\n", "\r\n")])],
    ["source as a list", notebookOf([{ source: source.split(/(?<=\n)/) }])],
  ])("a notebook with %s reads like a clean one", (_, content) => {
    expect(parse(content)).toEqual(parse(Buffer.from(text)));
  });

  test("missing and repeated ids are replaced by unique ones, and others are kept", () => {
    const ids = [undefined, "cell-1", "cell-1", "not valid!", "mine"];
    const { cells } = parse(notebookOf(ids.map((id) => ({ id, source: "" }))));
    expect(cells.map(({ id }) => id)).toEqual(["cell-2", "cell-1", "cell-3", "cell-4", "mine"]);
  });

  test("what is written reads back the same, with fields that we do not know", () => {
    const data = { "text/plain": "a\nb", "application/json": ["x", "y"] };
    const outputs = [{ output_type: "display_data", data, metadata: {} }];
    const notebook = parse(notebookOf([{ source, outputs, metadata: { slideshow: { at: 1 } } }]));
    expect(notebook.cells[0]).toMatchObject({ outputs, metadata: { slideshow: { at: 1 } } });
    expect(parse(Buffer.from(notebookText(notebook)))).toEqual({ ...notebook, nbformat: 4 });
  });

  test.each<[unknown, RegExp]>([
    [Buffer.alloc(0), /not a notebook: it is empty/],
    [Buffer.from([0x89, 0x50, 0x4e, 0x47]), /not a notebook: it is not JSON/],
    [Buffer.from(text.slice(0, 90)), /broken or cut short/],
    [Buffer.from(text, "latin1"), /not UTF-8/],
    [null, /"cells" is missing/],
    [{ name: "package" }, /"cells" is missing/],
    [notebookOf([{ source: 3 }]), /"cells.0.source"/],
    [{ nbformat: 3, worksheets: [] }, /format 3, not 4/],
    [{ cells: [], metadata: { kernelspec: { name: "python3" } } }, /for the kernel "python3"/],
    [{ cells: [], metadata: { language_info: { name: "R" } } }, /for the kernel "R"/],
  ])("refusal %#: %2$s", (content, message) => {
    expect(() => parse(content)).toThrow(message);
  });
});

describe("parameters", () => {
  const defaults = `const seed = 1, part = "A1"; let strict = false;
    const mode: "low" | "high" = "low"; const limits = [1, 2]; const shift = -0.5;
    const label: string | undefined = undefined; const other = Math.PI;`;
  const notebook = parse(notebookOf(["0", tagged("parameters", defaults), "seed"]));
  const inject = (name: string, text: string) => withParameters(notebook, new Map([[name, text]]));

  test.each([
    ["seed", "07", "const seed = 7;"],
    ["shift", "-.25", "const shift = -0.25;"],
    ["part", "007", 'const part = "007";'],
    ["part", 'C:\\new "x"; exit()', 'const part = "C:\\\\new \\"x\\"; exit()";'],
    ["strict", "True", "let strict = true;"],
    ["mode", "high", 'const mode: "low" | "high" = "high";'],
    ["limits", "[3, 4]", "const limits = [3,4];"],
    ["label", "12", 'const label: string | undefined = "12";'],
    ["other", "3", "const other = 3;"],
  ])("-p %s %s takes the type of its default", (name, text, code) => {
    expect(inject(name, text).cells[2]?.source).toBe(code);
  });

  test("a second injection replaces the first", () => {
    const { cells } = withParameters(inject("seed", "2"), new Map([["seed", "3"]]));
    expect(cells.map(({ source }) => source)).toEqual(["0", defaults, "const seed = 3;", "seed"]);
  });

  test("a wrong name or value is refused", () => {
    expect(() => inject("sead", "2")).toThrow('did you mean "seed"?');
    expect(() => inject("seed", "1,5")).toThrow("seed must be a number");
    expect(() => inject("seed", "")).toThrow("seed must be a number");
    expect(() => inject("strict", "1")).toThrow("true or false");
    expect(() => withParameters(parse(notebookOf(["1"])), new Map())).toThrow("tagged");
  });
});
