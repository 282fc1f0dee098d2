// What `npm start` and `npm run demo` do in a clone.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { packageRoot } from "../setup/package.js";
import { type LabOptions, lab, labEnvironment } from "./lab.js";
import { run } from "./run.js";
import { tutorialFolder } from "./tutorials.js";

const FUSE_BOX = join(tutorialFolder, "07-fuse-box.ipynb");

/** Runs the fuse-box notebook with no Python or browser, and writes its page. */
export async function demo(output = join(packageRoot, "build", "fuse-box.html")): Promise<void> {
  await run(FUSE_BOX, { output });
  console.log(`\nThe pictures are in ${pathToFileURL(output)}`);
}

/** Opens the fuse-box notebook in JupyterLab, or runs the demo where that cannot be set up. */
export async function start(extra: readonly string[], options: LabOptions): Promise<void> {
  try {
    labEnvironment();
  } catch (error) {
    console.error(`${(error as Error).message}.\nRunning the demo (npm run demo) instead.\n`);
    return demo();
  }
  await lab(FUSE_BOX, extra, options);
}
