import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../kernel/setup/package.js";

/** The paths, from the package's root, of the files in a folder that end so. */
export function filesIn(folder: string, ending: string): string[] {
  const names = readdirSync(join(packageRoot, folder)).filter((name) => name.endsWith(ending));
  return names.sort().map((name) => `${folder}/${name}`);
}

export const readPage = (path: string): string =>
  readFileSync(join(packageRoot, path), "utf8").replaceAll("\r\n", "\n");

/** Whether code could look for real cameras, which broadcasts, or open one. */
export function needsHardware(code: string): boolean {
  const statements = code.replace(/(^|\s)\/\/.*$/gm, "");
  return /\blistCameras\(|\bopenCamera\(\s*["'`](gige|aravis|webcam|rtsps?|https?):/i.test(
    statements,
  );
}
