// Builds a second addon with AddressSanitizer and UBSan, and runs the tests of native code on it.
// Arguments go to Vitest, so `npm run test:sanitize -- test/io` runs one folder.
// With --build-only it runs no tests.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../native/inputs.mjs";
import { BUILT_ADDON } from "../../native/locate.cjs";
import { buildAddon } from "../../native/toolchain/compile.mjs";
import { commandOf } from "../../native/toolchain/find.mjs";
import { gccToolchain } from "../../native/toolchain/gcc.mjs";
import { outputOf } from "../../native/toolchain/programs.mjs";

const compiler = commandOf(process.env.CXX ?? "g++");
// With these and -fpch-preprocess, ccache also keeps what uses a precompiled header.
process.env.CCACHE_SLOPPINESS ??= "pch_defines,time_macros,include_file_mtime,include_file_ctime";

const TARGETS = {
  SSE2: "HWY_SSE2",
  AVX2: "HWY_AVX2",
  "AVX-512": "HWY_AVX3_DL",
  NEON: "HWY_NEON_WITHOUT_AES",
};

// One SIMD target is built. The widest reaches furthest past a row; GRATICULE_SIMD names another.
function chooseTarget() {
  const features = readFileSync("/proc/cpuinfo", "utf8");
  const widest = /avx512_bitalg/.test(features)
    ? "AVX-512"
    : /avx2/.test(features)
      ? "AVX2"
      : "SSE2";
  const name = process.env.GRATICULE_SIMD || (process.arch === "arm64" ? "NEON" : widest);
  if (name in TARGETS) return name;
  throw new RangeError(`GRATICULE_SIMD must be one of ${Object.keys(TARGETS).join(", ")}`);
}

const preload = ["libasan.so", "libstdc++.so"].map(libraryPath).join(" ");
const target = chooseTarget();
const FOLDER = `build/sanitize/${target}`;
const HEADER = "test/sanitize/precompiled.h";
const SANITIZERS = "-fsanitize=address,undefined,float-cast-overflow";

// These checks triple the compile time of vector code, and AddressSanitizer sees what they see.
const ECONOMIES = [
  "-fno-sanitize=null,vptr,object-size,pointer-overflow",
  "-fno-sanitize-address-use-after-scope",
];

function toolchain() {
  const compiling = [
    ...["-O1", "-g1", "-fpch-preprocess", "-fno-sanitize-recover=all", SANITIZERS, ...ECONOMIES],
    ...["-DHWY_COMPILE_ONLY_STATIC", `-DHWY_BASELINE_TARGETS=${TARGETS[target]}`],
  ];
  const gcc = gccToolchain(compiler, { compiling, linking: [SANITIZERS] });
  // GCC takes the precompiled header that stands where this one would.
  const precompiled = ["-include", `${FOLDER}/precompiled.h`];
  const compile = (source, object) => [
    ...gcc.compile(source, object),
    ...(source === HEADER ? [] : precompiled),
  ];
  return { ...gcc, compile };
}

function libraryPath(name) {
  const path = outputOf([...compiler, `-print-file-name=${name}`]);
  if (path?.startsWith("/")) return path;
  console.error(
    `test:sanitize needs Linux and g++ with ${name}, which ${compiler.join(" ")} does not have`,
  );
  process.exit(1);
}

await buildAddon(toolchain(), {
  folder: FOLDER,
  addon: `${FOLDER}/${BUILT_ADDON}`,
  header: HEADER,
});
if (process.argv.includes("--build-only")) process.exit(0);

const vitest = ["node_modules/vitest/vitest.mjs", "run", "--config", "test/sanitize/config.ts"];
const env = {
  ...process.env,
  SANITIZER_LIBRARIES: preload,
  GRATICULE_PREBUILD: join(root, FOLDER),
  // Node leaves its own heap to the system at exit, which would count as leaks.
  ASAN_OPTIONS:
    "detect_leaks=0:allocator_may_return_null=1:quarantine_size_mb=32:malloc_context_size=4",
  UBSAN_OPTIONS: "print_stacktrace=1",
};
const args = [...vitest, ...process.argv.slice(2)];
process.exit(spawnSync(process.execPath, args, { cwd: root, stdio: "inherit", env }).status ?? 1);
