import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { readSurface, unnamedTypes } from "../api/surface.js";
import { dataPath, lacks } from "../support/needs.js";
import { filesIn, readPage } from "./pages.js";

/** The cells of each row of the tables whose first heading matches. */
function tableRows(text: string, heading: RegExp): string[][] {
  return [...text.matchAll(/(?:^\|.*\n?)+/gm)].flatMap(([table]) => {
    const rows = table.trim().split("\n");
    const [head, , ...body] = rows.map((row) =>
      row
        .split(/(?<!\\)\|/)
        .slice(1)
        .map((cell) => cell.trim()),
    );
    return heading.test(head?.[0] ?? "") ? body : [];
  });
}

const ours = filesIn("docs/imaq", ".md").flatMap((page) =>
  tableRows(readPage(page), /^IMAQ$/).map(([imaq = "", graticule = "", differences = ""]) => ({
    page,
    imaq,
    graticule,
    differences,
  })),
);

test("every name in the Graticule column is exported, or is a member of something that is", () => {
  const surface = readSurface("built");
  const exported = new Set(surface.exports.map(({ name }) => name));
  const members = new Set<string>();
  const visit = (node: ts.Node): void => {
    if ((ts.isTypeElement(node) || ts.isClassElement(node)) && node.name)
      members.add(node.name.getText());
    ts.forEachChild(node, visit);
  };
  for (const symbol of [...surface.exports.map((item) => item.symbol), ...unnamedTypes(surface)]) {
    symbol.declarations?.forEach(visit);
  }
  const unknown = ours.flatMap(({ page, graticule }) =>
    [...graticule.matchAll(/`([^`]*)`/g)].flatMap(([, text = ""]) => {
      const name = /^(?:await )?([\w.]*)/.exec(text)?.[1] ?? "";
      const [owner, ...path] = name.split(".");
      const isMember =
        owner !== "simulate" && path.length > 0 && path.every((part) => members.has(part));
      return exported.has(name) || isMember ? [] : [`${page}: ${text}`];
    }),
  );
  expect(unknown).toEqual([]);
  expect(ours.length).toBeGreaterThan(100);
});

test("a row without a function of ours says why", () => {
  expect(
    ours.filter(({ graticule, differences }) => !graticule.includes("`") && !differences),
  ).toEqual([]);
});

/** The specification's shorthand, spelt out. */
const SHORTHAND: Readonly<Record<string, string>> = {
  "Get/SetPixel": "GetPixel SetPixel",
  "Get/SetLine": "GetLine SetLine",
  "InterlaceSeparate/Combine": "InterlaceSeparate InterlaceCombine",
  "Start/StopAcquisition": "StartAcquisition StopAcquisition",
  "WriteBMP/JPEG/PNG/TIFFFile": "WriteBMPFile WriteJPEGFile WritePNGFile WriteTIFFFile",
  "Write/ReadVisionFile": "WriteVisionFile ReadVisionFile",
  "Extract/ReplaceComplexPlane": "ExtractComplexPlane ReplaceComplexPlane",
  "Add…Contour": "Contour",
  "SelectPoint/Line/Rect/Annulus": "SelectPoint SelectLine SelectRect SelectAnnulus",
  "Get/SetWindowROI": "GetWindowROI SetWindowROI",
  "Show/Setup/Move/CloseToolWindow":
    "ShowToolWindow SetupToolWindow MoveToolWindow CloseToolWindow",
  "LightMeterPoint/Line/Rect": "LightMeterPoint LightMeterLine LightMeterRect",
};

/** Functions that the specification names only in its prose, and without `imaq` or a dagger. */
const IN_PROSE = [
  "ExtractColorPlanes",
  "ReplaceColorPlanes",
  "LearnColor",
  "MatchColor",
  "CalcCoeff",
  "GetKernel",
];

function namesIn(cell: string): string[] {
  const spelt = cell.replace(/[\w/…]+/g, (word) => SHORTHAND[word] ?? word);
  return [...spelt.matchAll(/\b(?:imaq)?([A-Z]\w+)/g)].map(([, name = ""]) => name);
}

const spec = dataPath("..", "spec");

test.skipIf(lacks(existsSync(spec), "the IMAQ specification", "put it in ../shared/spec"))(
  "every IMAQ function of the specification has a row",
  () => {
    const text = readdirSync(spec)
      .map((name) => readFileSync(join(spec, name), "utf8"))
      .join("\n\n");
    const functions = new Set([
      ...tableRows(text, /^IMAQ name$/).flatMap(([cell = ""]) => namesIn(cell)),
      ...[...text.matchAll(/\bimaq[A-Z]\w+|(?<![\w/])[A-Z]\w+(?=†)/g)].flatMap(([name]) =>
        namesIn(name),
      ),
      ...IN_PROSE,
    ]);
    const covered = new Set(ours.flatMap(({ imaq }) => namesIn(imaq)));
    if ([...covered].some((name) => /^Add\w+Contour$/.test(name))) covered.add("Contour");
    expect([...functions].filter((name) => !covered.has(name))).toEqual([]);
    expect(functions.size).toBeGreaterThan(180);
  },
);
