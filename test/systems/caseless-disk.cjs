// Preloaded, it makes Node's synchronous reads find a file under any spelling of its case, as the
// disks of Windows and macOS do.
const fs = require("node:fs");
const { syncBuiltinESMExports } = require("node:module");
const { basename, dirname, isAbsolute, join } = require("node:path");

const { existsSync, readdirSync, statSync } = fs;

function onDisk(path) {
  if (typeof path !== "string" || !isAbsolute(path) || existsSync(path)) return path;
  const folder = onDisk(dirname(path));
  if (!existsSync(folder) || !statSync(folder).isDirectory()) return path;
  const wanted = basename(path).toLowerCase();
  const name = readdirSync(folder).find((one) => one.toLowerCase() === wanted);
  return name === undefined ? path : join(folder, name);
}

for (const name of ["existsSync", "statSync", "readFileSync", "readdirSync", "openSync"]) {
  const original = fs[name];
  fs[name] = (path, ...rest) => original(onDisk(path), ...rest);
}
syncBuiltinESMExports();
