// Builds a second addon with AddressSanitizer and UBSan, and runs the tests of native code on it.
// Arguments go to Vitest, so `npm run test:sanitize -- test/io` runs one folder.
import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { defines, flags, includes, root, sources } from "../../native/inputs.mjs";

const FOLDER = "build/sanitize";
const ADDON = `${FOLDER}/build/Release/graticule.node`;
const SANITIZERS = "-fsanitize=address,undefined,float-cast-overflow";
const compiler = process.env.CXX ?? "g++";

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
      "-fno-sanitize-recover=all",
      SANITIZERS,
      ...ECONOMIES,
    ],
    ...[...defines(), "NODE_GYP_MODULE_NAME=graticule"].map((name) => `-D${name}`),
    ...["native", ...includes(), nodeHeaders].map((folder) => `-I"${folder}"`),
  ];
  return [
    `${ADDON}: ${objects.join(" ")}`,
    `\t@mkdir -p $(@D) && ${compiler} -shared -pthread ${SANITIZERS} $^ -o $@`,
    `${FOLDER}/%.o: %.cc test/sanitize/run.mjs native/inputs.mjs`,
    `\t@mkdir -p $(@D) && ${compiler} ${options.join(" ")} -c $< -o $@`,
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

const preload = ["libasan.so", "libstdc++.so"].map(libraryPath).join(" ");
const jobs = process.env.JOBS ?? availableParallelism();
mkdirSync(join(root, FOLDER), { recursive: true });
writeFileSync(join(root, FOLDER, "Makefile"), makefile());
run("Building with sanitizers", "make", ["-s", `-j${jobs}`, "-f", `${FOLDER}/Makefile`]);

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
