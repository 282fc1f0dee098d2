// Builds the addon with node-gyp, which needs Python, and make or Visual Studio.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { root } from "../inputs.mjs";
import { hasMake, hasPython, run } from "./programs.mjs";

const nodePrefix = dirname(dirname(process.execPath));
const hasOwnHeaders = existsSync(join(nodePrefix, "include/node/node_api.h"));

/** Whether node-gyp would work here without downloading Node's headers. */
export function suitsGyp() {
  // The makefiles that it writes break on spaces.
  return hasOwnHeaders && !/\s/.test(root + nodePrefix) && hasPython() && hasMake();
}

/** @param {{ jobs: number, reconfigure: boolean }} options */
export async function buildWithGyp({ jobs, reconfigure }) {
  const script = createRequire(import.meta.url).resolve("node-gyp/bin/node-gyp.js");
  /** @param {string[]} args */
  const gyp = (...args) => run([process.execPath, script, ...args, "--loglevel=error"], "node-gyp");
  if (reconfigure) await gyp("configure", ...(hasOwnHeaders ? [`--nodedir=${nodePrefix}`] : []));
  await gyp("build", `--jobs=${jobs}`);
}
