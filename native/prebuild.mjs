// Runs before `npm pack`: puts this system's addon in prebuilds/, and removes any there that were
// built from other sources.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { promisify } from "node:util";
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

const thisSystem = `${process.platform}-${process.arch}`;
if (!existsSync(digestFile(thisSystem))) {
  const prebuildify = promisify(createRequire(import.meta.url)("prebuildify"));
  const build = `"${process.execPath}" native/build.mjs`;
  try {
    await prebuildify({
      cwd: root,
      napi: true,
      targets: [process.version],
      tagLibc: process.platform === "linux",
      nodeGyp: build,
      shell: true,
    });
    writeFileSync(digestFile(thisSystem), digest);
    // prebuildify has moved the clone's own addon away.
    spawnSync(build, { cwd: root, shell: true, stdio: "inherit" });
  } catch {
    console.error(`Packing without a prebuilt addon for ${thisSystem}; it is built on installing.`);
  }
}
