// Runs the programs that a source build needs.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { root } from "../inputs.mjs";

/** @typedef {[program: string, ...args: string[]]} Command */

/**
 * @param {Command} command
 * @returns {string | undefined} What the program prints, unless it is missing or fails.
 */
export function outputOf([program, ...args]) {
  const { status, stdout } = spawnSync(program, args, { encoding: "utf8", windowsHide: true });
  return status === 0 ? stdout.trim() : undefined;
}

/**
 * Runs a program in the package's folder. It prints to stderr, as stdout may be a script's result.
 * @param {Command} command
 * @param {string} task What it was doing, for the error.
 * @param {NodeJS.ProcessEnv} [env]
 */
export async function run([program, ...args], task, env) {
  const child = spawn(program, args, {
    cwd: root,
    env,
    stdio: ["ignore", 2, 2],
    windowsHide: true,
  });
  const [status] = await once(child, "exit");
  if (status !== 0) throw new Error(`${task} failed; see the messages above`);
}
