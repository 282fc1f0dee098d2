import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline/promises";
import { counted } from "../../src/checks/wording.js";
import { packageRoot } from "../setup/package.js";

/** Where the tutorials are installed. */
export const tutorialFolder: string = join(packageRoot, "notebooks");

/** Copies the tutorials that a folder lacks, and gives the name of the one to start with. */
export function copyTutorials(folder: string): string | undefined {
  const names = readdirSync(tutorialFolder).filter((name) => !name.startsWith("."));
  const missing = names.filter((name) => !existsSync(join(folder, name)));
  for (const name of missing) {
    // Not a file copy, which would keep the permissions of a read-only installation.
    writeFileSync(join(folder, name), readFileSync(join(tutorialFolder, name)), { flag: "wx" });
  }
  console.error(`Copied ${counted(missing.length, "tutorial file")} into ${folder}.`);
  return names.sort().find((name) => name.endsWith(".ipynb"));
}

/** What `npm install graticule` leaves in a folder that was empty. */
const isInstallation = (name: string): boolean =>
  /^(node_modules|package(-lock)?\.json)$/.test(name);

/** In an empty folder, asks whether to copy the tutorials; with no terminal, says how to. */
export async function wantsTutorials(folder: string): Promise<boolean> {
  const isClutter = (name: string) => /^\.|\.tgz$/.test(name) || isInstallation(name);
  if (!readdirSync(folder).every(isClutter)) return false;
  if (!process.stdin.isTTY) {
    console.error("This folder is empty. Add --tutorials for copies of the tutorials.");
    return false;
  }
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  terminal.on("SIGINT", () => process.exit(130));
  try {
    const answer = await terminal.question("This folder is empty. Copy the tutorials here? [Y/n] ");
    return /^(y|$)/i.test(answer.trim());
  } finally {
    terminal.close();
  }
}
