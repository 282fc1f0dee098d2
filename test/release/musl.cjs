// Packages ask /usr/bin/ldd which C library this is. Under musl's loader on Debian it would lie.
const fs = require("node:fs");

const { openSync, readFileSync } = fs;
const redirected = (path) => (path === "/usr/bin/ldd" ? "/lib/ld-musl-x86_64.so.1" : path);
fs.readFileSync = (path, ...rest) => readFileSync(redirected(path), ...rest);
fs.openSync = (path, ...rest) => openSync(redirected(path), ...rest);
