import type { DotGrid } from "../calibration/target.js";
import { check } from "../checks/check.js";
import { guard, refined } from "../checks/rules.js";
import { aPath, type FilePath, writeAtomically } from "./paths.js";

const anSvgPath = refined(aPath, "the path of an .svg file", (name) =>
  /\.svg$/i.test(String(name)),
);
const aGrid = guard("what dotGrid() gives", (grid) => typeof Object(grid).svg === "string");

/** Writes a target to an `.svg` file. Print that at 100%, not "fit to page". */
export async function writeDotGrid(path: FilePath, grid: DotGrid): Promise<void> {
  check("writeDotGrid", "path", path, anSvgPath);
  check("writeDotGrid", "grid", grid, aGrid);
  await writeAtomically("writeDotGrid", path, grid.svg);
}
