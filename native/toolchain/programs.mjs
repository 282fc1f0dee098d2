// Finds and runs the programs that a source build needs.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { root } from "../inputs.mjs";

/** @typedef {[program: string, ...args: string[]]} Command */

/** What to install for a source build on this system. */
export function compilerRemedy() {
  if (process.platform === "darwin") return "run xcode-select --install";
  if (process.platform === "win32") {
    return (
      'install Visual Studio Build Tools with "Desktop development with C++", then use its ' +
      "developer prompt or install Python"
    );
  }
  return "install g++ (apt install g++, dnf install gcc-c++) or name one in CXX";
}

/** @param {Command} command */
function works([program, ...args]) {
  return spawnSync(program, args, { stdio: "ignore" }).status === 0;
}

/** @returns {Command | undefined} The C++ compiler. `CXX` may hold several words. */
export function findCompiler() {
  if (process.platform === "win32") return works(["where", "cl"]) ? ["cl"] : undefined;
  const names = process.env.CXX ? [process.env.CXX] : ["c++", "g++", "clang++"];
  return names
    .map((name) => /** @type {Command} */ (name.trim().split(/\s+/)))
    .find((command) => works([...command, "--version"]));
}

/** Whether there is a Python that node-gyp can use. */
export function hasPython() {
  const probe = "import sys; sys.exit(sys.version_info < (3, 8))";
  return ["python3", "python", "py"].some((name) => works([name, "-c", probe]));
}

/** Whether there is a `make`. */
export function hasMake() {
  return works(["make", "--version"]);
}

/**
 * Runs a program in the package's folder. It prints to stderr, as stdout may be a script's result.
 * @param {Command} command
 * @param {string} task What it was doing, for the error.
 */
export async function run([program, ...args], task) {
  const child = spawn(program, args, { cwd: root, stdio: ["ignore", 2, 2] });
  const [status] = await once(child, "exit");
  if (status !== 0) throw new Error(`${task} failed; see the messages above`);
}
