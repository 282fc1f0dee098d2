// Runs npm from one of our scripts.
import { spawnSync } from "node:child_process";
import { root } from "../../native/inputs.mjs";

/**
 * Runs npm in the package's folder, and ends this process if it fails.
 * @param {string[]} args Plain words, as they may pass through a shell.
 */
export function npm(args) {
  // The options of the npm command that we run under, such as --global, are not meant for this one.
  const here = ["--global=false", "--location=project", `--prefix=${root}`];
  const own = [...here, "--dry-run=false", "--loglevel=error"];
  const script = process.env.npm_execpath;
  const { status } = script?.endsWith("npm-cli.js")
    ? spawnSync(process.execPath, [script, ...args, ...own], { cwd: root, stdio: ["ignore", 2, 2] })
    : spawnSync(`npm ${args.join(" ")}`, { cwd: root, shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}
