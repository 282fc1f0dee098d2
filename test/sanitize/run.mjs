// Builds a second addon with AddressSanitizer and UBSan, and runs the tests of native code on it.
// Arguments go to Vitest, so `npm run test:sanitize -- test/io` runs one folder.
// With --build-only it runs no tests.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { defines, flags, includes, root, sources } from "../../native/inputs.mjs";

const compiler = process.env.CXX ?? "g++";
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
const ADDON = `${FOLDER}/build/Release/graticule.node`;
const HEADER = "test/sanitize/precompiled.h";
const SANITIZERS = "-fsanitize=address,undefined,float-cast-overflow";

// These checks triple the compile time of vector code, and AddressSanitizer sees what they see.
const ECONOMIES = [
  "-fno-sanitize=null,vptr,object-size,pointer-overflow",
  "-fno-sanitize-address-use-after-scope",
];

function makefile() {
  const nodeHeaders = join(dirname(dirname(process.execPath)), "include", "node");
  const objects = sources().map((source) => `${FOLDER}/${source.replace(/\.cc$/, ".o")}`);
  const options = [
    ...flags().filter((flag) => !flag.startsWith("-O")),
    ...[
      "-O1",
      "-g1",
      "-fPIC",
      "-MMD",
      "-MP",
      "-fpch-preprocess",
      "-fno-sanitize-recover=all",
      SANITIZERS,
      ...ECONOMIES,
    ],
    ...[
      ...defines(),
      "NODE_GYP_MODULE_NAME=graticule",
      "HWY_COMPILE_ONLY_STATIC",
      `HWY_BASELINE_TARGETS=${TARGETS[target]}`,
    ].map((name) => `-D${name}`),
    ...[FOLDER, "native", ...includes(), nodeHeaders].map((folder) => `-I"${folder}"`),
  ];
  return [
    `${ADDON}: ${objects.join(" ")}`,
    `\t@mkdir -p $(@D) && ${compiler} -shared -pthread ${SANITIZERS} $^ -o $@`,
    `${FOLDER}/precompiled.h.gch: ${HEADER} test/sanitize/run.mjs native/inputs.mjs native/kernels/core/targets.h`,
    `\t@${compiler} ${options.join(" ")} -x c++-header -c $< -o $@`,
    `${FOLDER}/%.o: %.cc ${FOLDER}/precompiled.h.gch`,
    `\t@mkdir -p $(@D) && ${compiler} ${options.join(" ")} -include ${FOLDER}/precompiled.h -c $< -o $@`,
    `-include ${objects.map((object) => object.replace(/\.o$/, ".d")).join(" ")}`,
    "",
  ].join("\n");
}

function libraryPath(name) {
  const command = `${compiler} -print-file-name=${name}`;
  const path = spawnSync(command, { shell: true, encoding: "utf8" }).stdout.trim();
  if (path.startsWith("/")) return path;
  console.error(`test:sanitize needs Linux and g++ with ${name}, which ${compiler} does not have`);
  process.exit(1);
}

function run(step, program, args, env = process.env) {
  const start = performance.now();
  const { status } = spawnSync(program, args, { cwd: root, stdio: "inherit", env });
  console.log(`${step} took ${Math.round((performance.now() - start) / 1000)} s`);
  if (status !== 0) process.exit(status ?? 1);
}

const jobs = process.env.JOBS ?? availableParallelism();
mkdirSync(join(root, FOLDER), { recursive: true });
writeFileSync(join(root, FOLDER, "Makefile"), makefile());
run(`Building for ${target} with sanitizers`, "make", [
  "-s",
  `-j${jobs}`,
  "-f",
  `${FOLDER}/Makefile`,
]);
if (process.argv.includes("--build-only")) process.exit(0);

const vitest = ["node_modules/vitest/vitest.mjs", "run", "--config", "test/sanitize/config.ts"];
run("Testing with sanitizers", process.execPath, [...vitest, ...process.argv.slice(2)], {
  ...process.env,
  SANITIZER_LIBRARIES: preload,
  // node-gyp-build looks here for the addon.
  GRATICULE_PREBUILD: join(root, FOLDER),
  // Node leaves its own heap to the system at exit, which would count as leaks.
  ASAN_OPTIONS:
    "detect_leaks=0:allocator_may_return_null=1:quarantine_size_mb=32:malloc_context_size=4",
  UBSAN_OPTIONS: "print_stacktrace=1",
});
