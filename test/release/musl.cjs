// Packages tell musl by two of Alpine's files. Under musl's loader on Debian, this stands in for both.
const fs = require("node:fs");

const ALPINE_FILES = ["/usr/bin/ldd", "/etc/alpine-release"];

for (const name of ["existsSync", "openSync", "readFileSync"]) {
  const original = fs[name];
  fs[name] = (path, ...rest) => original(ALPINE_FILES.includes(path) ? __filename : path, ...rest);
}
