// Brings a fresh or changed clone up to date: dependencies, addon, JavaScript.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../native/inputs.mjs";

/** @param {string[]} args */
function node(...args) {
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

if (!existsSync(join(root, "node_modules", "typescript"))) {
  node(process.env.npm_execpath ?? "npm", "ci", "--ignore-scripts");
}
node("native/build.mjs");
node("node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json");
