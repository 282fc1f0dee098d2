// Builds the addon from source, recompiling only what changed. With --if-needed, as npm's install
// script, it does so only when no addon loads.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, totalmem } from "node:os";
import { join } from "node:path";
import { defines, flags, root, sources } from "./inputs.mjs";
import { buildWithGyp, suitsGyp } from "./toolchain/gyp.mjs";
import { codeOf, holdLock } from "./toolchain/lock.mjs";
import { compilerRemedy, findCompiler, hasPython } from "./toolchain/programs.mjs";

const GIGABYTE = 2 ** 30;

function addonLoads() {
  const script = 'require("node-gyp-build")(".")';
  return spawnSync(process.execPath, ["-e", script], { cwd: root }).status === 0;
}

function jobCount() {
  const affordable = Math.min(availableParallelism(), Math.floor(totalmem() / GIGABYTE));
  return Math.max(1, Number.parseInt(process.env.JOBS ?? "", 10) || affordable);
}

async function build() {
  const compiler = findCompiler();
  // On Windows node-gyp finds a Visual Studio that is not on PATH.
  if (!compiler && !(process.platform === "win32" && hasPython())) {
    const tried = process.env.CXX ? ` (CXX is "${process.env.CXX}")` : "";
    throw new Error(`there is no C++ compiler${tried}; ${compilerRemedy()}`);
  }
  mkdirSync(join(root, "build"), { recursive: true });
  await holdLock(join(root, "build", "lock"));

  const direct = compiler !== undefined && !suitsGyp();
  const stamp = join(root, "build", "configured.json");
  const gyp = [root, process.version, readFileSync(join(root, "binding.gyp"), "utf8")];
  const system = [process.platform, process.arch, direct ? compiler : gyp];
  const configuration = JSON.stringify([system, sources(), defines(), flags()]);
  const reconfigure = !existsSync(stamp) || readFileSync(stamp, "utf8") !== configuration;
  const options = { jobs: jobCount(), reconfigure };
  if (reconfigure) {
    console.error("Compiling Graticule's native addon. The first time takes a few minutes.");
    rmSync(stamp, { force: true });
  }
  if (direct) await (await import("./toolchain/direct.mjs")).buildDirectly(compiler, options);
  else await buildWithGyp(options);
  writeFileSync(stamp, configuration);
}

/** @param {unknown} error */
function explain(error) {
  if (["EACCES", "EPERM", "EROFS"].includes(codeOf(error) ?? "")) {
    return `${root} is not writable; as its owner, run: node "${join(root, "native", "build.mjs")}"`;
  }
  return error instanceof Error ? error.message : String(error);
}

// npm also runs the install script in a clone, and in its own copy of a git dependency. There the
// npm scripts build when something needs the addon.
const isClone = existsSync(join(root, "tsconfig.build.json"));
if (!process.argv.includes("--if-needed") || !(isClone || addonLoads())) {
  await build().catch((error) => {
    const message = `Cannot build Graticule's native addon for ${process.platform}-${process.arch}: ${explain(error)}`;
    // The loader turns this into its exception.
    if (process.argv.includes("--report")) console.log(message);
    else console.error(message);
    process.exit(1);
  });
}
