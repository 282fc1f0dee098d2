// Brings a fresh or changed clone up to date: dependencies, addon, JavaScript. With --javascript,
// as npm's prepare script, it does only the last.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, readFileSync, realpathSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../native/inputs.mjs";
import { npm } from "./npm.mjs";

/** @param {string[]} args */
function node(...args) {
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

/** @param {string} path */
const readJson = (path) => JSON.parse(readFileSync(join(root, path), "utf8"));

function lacksDependencies() {
  const { dependencies, devDependencies } = readJson("package.json");
  const { packages } = readJson("package-lock.json");
  return Object.keys({ ...dependencies, ...devDependencies }).some((name) => {
    const manifest = `node_modules/${name}/package.json`;
    const locked = packages[`node_modules/${name}`]?.version;
    return !existsSync(join(root, manifest)) || readJson(manifest).version !== locked;
  });
}

function installDependencies() {
  console.error("Installing the dependencies.");
  // Unlike `npm ci`, this keeps what is there, which may be in use. It follows the lock file too.
  npm(["install", "--no-save", "--ignore-scripts", "--include=dev", "--no-audit"]);
}

// To prepare a git URL, npm runs a second npm in a temporary clone. That one inherits --global, and
// so replaces the folder that the first is about to fill with a link to the clone. The first is idle
// meanwhile only because package.json has bundleDependencies: npm unpacks such a package alone,
// before any of its dependencies.
function restoreGlobalFolder() {
  const { _PACOTE_NO_PREPARE_: preparing, npm_config_global_prefix: prefix } = process.env;
  if (!preparing || !prefix) return;
  const modules = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules");
  const folder = join(modules, readJson("package.json").name);
  if (!existsSync(folder) || realpathSync(folder) !== realpathSync(root)) return;
  unlinkSync(folder);
  mkdirSync(folder);
}

const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 9)) {
  console.error(`Graticule needs Node 20.9 or later, and this is ${process.version}.`);
  process.exit(1);
}

restoreGlobalFolder();
if (lacksDependencies()) installDependencies();
if (!process.argv.includes("--javascript")) node("native/build.mjs");
node("node_modules/typescript/bin/tsc", "--build", "tsconfig.build.json");
node("kernel/setup/bundle.mjs");
chmodSync(join(root, readJson("package.json").bin.graticule), 0o755);
