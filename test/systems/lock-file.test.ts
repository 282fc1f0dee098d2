// npm leaves out of a lock file each optional package that it cannot find. `npm ci` then refuses
// the file, and npm 10 never installs that package anywhere.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { RELEASE_TARGETS } from "../../native/toolchain/zig.mjs";

const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));

/** The entry that Node would find from the package at `path`. */
function entryFor(name, path) {
  const found = packages[`${path && `${path}/`}node_modules/${name}`];
  if (found || !path) return found;
  return entryFor(name, path.slice(0, Math.max(0, path.lastIndexOf("/node_modules/"))));
}

test("every dependency has an entry, optional ones too", () => {
  const missing = Object.entries(packages).flatMap(([path, entry]) =>
    Object.keys({ ...entry.dependencies, ...entry.optionalDependencies }).filter(
      (name) => !entryFor(name, path),
    ),
  );
  expect(missing, "add each with its version, os, cpu and optional: true").toEqual([]);
});

test("it agrees with package.json, and names no registry", () => {
  const { dependencies, devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  expect(packages[""].dependencies).toEqual(dependencies);
  expect(packages[""].devDependencies).toEqual(devDependencies);
  expect(Object.keys(packages).filter((path) => packages[path].resolved)).toEqual([]);
});

const WITH_BINARIES = [
  "@napi-rs/canvas",
  "sharp",
  "esbuild",
  "koffi",
  "rolldown",
  "@biomejs/biome",
];

test.each(Object.keys(RELEASE_TARGETS))("%s gets a checked binary of each package", (system) => {
  const [os, cpu, libc = "glibc"] = system.split("-");
  const fits = (entry) =>
    entry.integrity &&
    entry.os?.includes(os) &&
    entry.cpu?.includes(cpu) &&
    (entry.libc?.includes(libc) ?? true);
  const lacking = WITH_BINARIES.filter((name) => {
    const path = `node_modules/${name}`;
    return !Object.keys(packages[path].optionalDependencies).some((one) =>
      fits(entryFor(one, path)),
    );
  });
  expect(lacking).toEqual([]);
});
