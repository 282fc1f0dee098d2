// Checks each addon in an unpacked tarball: its processor, the oldest system that it serves, and
// that it needs nothing that the system lacks. For macOS this is all that can be checked here.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { prebuiltAddon } from "../../native/locate.cjs";
import { RELEASE_TARGETS } from "../../native/toolchain/zig.mjs";

const [folder] = process.argv.slice(2);
const print = (...command) => execFileSync(command[0], command.slice(1), { encoding: "utf8" });
const all = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

const SYSTEM_LIBRARIES = {
  linux: /^(lib(c|m|dl|pthread)\.so\.\d|ld-linux-[\w-]+\.so\.\d)$/,
  musl: /^libc\.so$/,
  win32: /^(node\.exe|(kernel32|ucrtbase)\.dll|api-ms-win-crt-[\w-]+\.dll)$/i,
  darwin: /^\/usr\/lib\/libSystem\.B\.dylib$|\.node$/,
};

function checkLinux(file) {
  const versions = all(print("llvm-readelf", "--version-info", file), /Name: GLIBC_2\.(\d+)/g);
  assert.ok(Math.max(...versions) <= 28, `it needs glibc 2.${Math.max(...versions)}`);
}

function checkMac(file, cpu) {
  const headers = print("llvm-objdump", "--macho", "--private-headers", file);
  assert.match(headers, /minos 11\.0/);
  // Apple's own processors run no code without a signature.
  if (cpu === "arm64") assert.match(headers, /LC_CODE_SIGNATURE/);
  // The linker leaves any symbol that it lacks to be found at run time, ours included.
  const bindings = print("llvm-objdump", "--macho", "--bind", "--lazy-bind", file);
  const fromNode = all(bindings, /flat-namespace +(\S+)/g);
  assert.ok(fromNode.includes("_napi_create_function"));
  assert.deepEqual(
    fromNode.filter((name) => !name.startsWith("_napi_")),
    [],
  );
}

assert.deepEqual(readdirSync(join(folder, "prebuilds")), Object.keys(RELEASE_TARGETS).sort());
for (const system of Object.keys(RELEASE_TARGETS)) {
  const [platform, cpu, libc] = system.split("-");
  const file = join(folder, prebuiltAddon(system));
  const facts = print("llvm-readobj", "--needed-libs", file);
  assert.match(facts, cpu === "x64" ? /Arch: x86_64/ : /Arch: aarch64/);
  const needed = all(facts, /^ {2}(\S+)$/gm);
  const foreign = needed.filter((name) => !SYSTEM_LIBRARIES[libc ?? platform].test(name));
  assert.deepEqual(foreign, [], `${system} needs libraries that are not the system's`);
  assert.ok(readFileSync(file).includes("napi_register_module_v1"));
  if (platform === "linux") checkLinux(file);
  if (platform === "darwin") checkMac(file, cpu);
  if (cpu === "x64") {
    // Both wider targets are there beside the baseline: their dispatch is at run time.
    const count = `llvm-objdump -d --no-show-raw-insn "$0" | grep -c -m 1000 "$1"`;
    for (const register of ["%ymm", "%zmm"]) {
      assert.equal(Number(print("sh", "-c", count, file, register)), 1000, `${system} ${register}`);
    }
  }
  console.log(`${system}: ${(statSync(file).size / 1e6).toFixed(1)} MB, needs ${needed.join(" ")}`);
}
