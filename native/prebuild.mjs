// Runs before `npm pack`: puts this system's addon in prebuilds/, and removes any there that were
// built from other sources.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, sourceDigest } from "./inputs.mjs";

const prebuilds = join(root, "prebuilds");

/** @param {string} system Such as "linux-x64". */
const digestFile = (system) => join(prebuilds, system, "sources.sha256");

const digest = sourceDigest();
for (const system of existsSync(prebuilds) ? readdirSync(prebuilds) : []) {
  if (existsSync(digestFile(system)) && readFileSync(digestFile(system), "utf8") === digest)
    continue;
  console.error(`Removing prebuilds/${system}, which was built from other sources`);
  rmSync(join(prebuilds, system), { recursive: true });
}

/** The name tells node-gyp-build which systems the addon fits. */
function addonName() {
  if (process.platform !== "linux") return "graticule.napi.node";
  const { glibcVersionRuntime } = Object(process.report.getReport()).header;
  return `graticule.napi.${glibcVersionRuntime ? "glibc" : "musl"}.node`;
}

const thisSystem = `${process.platform}-${process.arch}`;
if (!existsSync(digestFile(thisSystem))) {
  const build = spawnSync(process.execPath, ["native/build.mjs"], { cwd: root, stdio: "inherit" });
  if (build.status === 0) {
    const addon = join(root, "build", "Release", "graticule.node");
    cpSync(addon, join(prebuilds, thisSystem, addonName()));
    writeFileSync(digestFile(thisSystem), digest);
  } else {
    console.error(`Packing without a prebuilt addon for ${thisSystem}; it is built on installing.`);
  }
}
