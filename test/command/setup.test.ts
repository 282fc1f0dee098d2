import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, closeSync, existsSync, openSync, readdirSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { kernelScript, packageVersion } from "../../kernel/setup/package.js";
import { expectRefusal, workFolder } from "../support/folder.js";
import { eventually } from "../support/kernel.js";
import { findProgram, lacks } from "../support/needs.js";
import { COMMAND, graticule, type Outcome } from "../support/notebooks.js";

const work = workFolder();

/** A computer with Node and nothing else: no Python, FFmpeg or Aravis. */
const BARE = {
  PATH: work.path("no programs"),
  HOME: work.path("home"),
  JUPYTER_DATA_DIR: work.path("user data"),
  GRATICULE_CACHE: work.path("cache"),
  GRATICULE_ARAVIS: work.path("no library"),
};
const bare = (args: string[], env = {}) =>
  graticule(args, { cwd: work.root, env: { ...BARE, ...env } });

test("--help names every command, --version is the package's, and a typo fails", async () => {
  const { stdout } = await bare(["--help"]);
  const commands = stdout
    .split("Commands:")[1]
    .match(/^ {2}\w+/gm)
    ?.map((word) => word.trim());
  expect(commands).toEqual([
    "lab",
    "install",
    "uninstall",
    "run",
    "export",
    "cameras",
    "doctor",
    "help",
  ]);
  expect((await bare(["--version"])).stdout).toBe(`${packageVersion}\n`);
  expectRefusal(await bare(["instal"]), /^graticule: unknown command .*Did you mean install/);
  expectRefusal(await bare(["run"]), /^graticule: missing required argument 'notebook'/);
});

test.each([
  [[], "user data"],
  [["--prefix", "my prefix"], "my prefix/share/jupyter"],
  [["--sys-prefix"], "my venv/share/jupyter"],
])("install and uninstall %j need no Python", async (options, data) => {
  const env = { VIRTUAL_ENV: work.path("my venv") };
  expect((await bare(["install", ...options], env)).status).toBe(0);
  const { argv } = JSON.parse(work.read(`${data}/kernels/graticule/kernel.json`));
  expect(argv).toEqual([process.execPath, kernelScript, "{connection_file}"]);
  expect((await bare(["uninstall", ...options], env)).status).toBe(0);
  expect(existsSync(work.path(data, "kernels/graticule"))).toBe(false);
  expectRefusal(await bare(["uninstall", ...options], env), /there is no kernel in/);
});

test("doctor gives a remedy for each missing thing, and fails only for an essential one", async () => {
  const { status, stdout } = await bare(["doctor"]);
  expect(stdout).toMatch(/ok +Node.*ok +Addon.*ok +SIMD target +\w.*ok +Threads +\d/s);
  for (const remedy of [
    /Kernelspec.*graticule install/,
    /JupyterLab.*install Python/,
    /anywidget.*graticule lab/,
    /FFmpeg.*install/,
    /Aravis.*install/,
  ]) {
    expect(stdout).toMatch(remedy);
  }
  expect(status).toBe(0);

  work.write("old/kernels/graticule/kernel.json", '{ "argv": ["/gone/node"] }');
  const broken = await bare(["doctor"], {
    GRATICULE_THREADS: "many",
    JUPYTER_DATA_DIR: work.path("old"),
  });
  expect(broken.stdout).toMatch(
    /FAIL +Threads +GRATICULE_THREADS must be.*\/gone\/node, which is gone/s,
  );
  expect(broken.status).toBe(1);
});

/** Runs the command with its output going to a file's descriptor, or to a pipe that nobody reads. */
async function writingTo(output: number | "pipe", args: string[]): Promise<Outcome> {
  const child = spawn(process.execPath, [COMMAND, ...args], {
    cwd: work.root,
    env: { ...BARE, GRATICULE_DISCOVERY: "0" },
    stdio: ["ignore", output, "pipe"],
  });
  child.stdout?.destroy();
  const [stderr, [status]] = await Promise.all([
    text(child.stderr as Readable),
    once(child, "exit"),
  ]);
  return { status, stdout: "", stderr };
}

test.each([
  ["--help", ""],
  ["doctor", ""],
  ["cameras", ""],
  ["install --prefix piped", "piped/share/jupyter/kernels/graticule/kernel.json"],
  ["export piped.ipynb --to html", "piped.html"],
  ["run piped.ipynb -o ran.ipynb", "ran.ipynb"],
])("%s does its work quietly when its reader has left", async (command, written) => {
  work.notebook("piped.ipynb", ["console.log(1)", "console.log(2)"]);
  const { status, stderr } = await writingTo("pipe", command.split(" "));
  expect(stderr).not.toMatch(/EPIPE|graticule:/);
  expect(status).toBe(0);
  if (written) expect(existsSync(work.path(written))).toBe(true);
});

test.runIf(existsSync("/dev/full"))("output that a full disk loses fails the command", async () => {
  const full = openSync("/dev/full", "w");
  expectRefusal(await writingTo(full, ["doctor"]), /cannot write the output .*no space left/);
  closeSync(full);
});

test("lab and install refuse in one line what cannot work", async () => {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  work.write("file.txt", "");
  expectRefusal(await bare(["lab", `--port=${port}`]), /is in use/);
  server.close();
  expectRefusal(await bare(["lab", "nowhere"]), /no folder or notebook nowhere/);
  expectRefusal(await bare(["lab"]), /needs Python 3.10/);
  expectRefusal(await bare(["install", "--sys-prefix"]), /needs an active Python environment/);
  expectRefusal(await bare(["install", "--prefix", "file.txt"]), /cannot write .*check the path/);
});

test("lab offers the tutorials in an empty folder, and never overwrites a copy", async () => {
  work.write("empty/.hidden", "");
  expect((await bare(["lab", "empty"])).stderr).toContain("Add --tutorials");
  expect(readdirSync(work.path("empty"))).toEqual([".hidden"]);
  work.write("mine/07-fuse-box.ipynb", "my changes");
  await bare(["lab", "mine", "--tutorials"]);
  expect(work.read("mine/07-fuse-box.ipynb")).toBe("my changes");
});

test("lab sets up its Python environment on first use, and again if that was cut short", async () => {
  // Stands in for Python: it notes what it is asked, and its pip fails while offline.
  work.write(
    "programs/python3",
    `#!/bin/sh
    PATH=/usr/bin:/bin
    echo "$@" >> "${work.path("asked of python")}"
    if [ "$2" = venv ]; then mkdir "$3/bin" && cp "$0" "$3/bin/python"; fi
    [ "$2" != pip ] || [ -z "$OFFLINE" ]`,
  );
  chmodSync(work.path("programs/python3"), 0o755);
  const env = { PATH: work.path("programs"), GRATICULE_CACHE: work.path("new cache") };
  const offline = await bare(["lab"], { ...env, OFFLINE: "1" });
  expect(offline).toMatchObject({ status: 1, stderr: expect.stringContaining("pip can reach") });
  for (const _ of ["first", "second"]) expect((await bare(["lab"], env)).status).toBe(0);
  const asked = work.read("asked of python");
  expect(asked.match(/(?<=^-m )\w+/gm)?.join()).toBe("venv,pip,venv,pip,jupyterlab,jupyterlab");
  expect(asked).toMatch(/pip install .*jupyterlab.* anywidget/);
});

const python = findProgram("python3");
test.skipIf(lacks(python, "Python", "install python3"))("at a terminal it asks", async () => {
  work.write("asked/.hidden", "");
  const terminal = ["-c", "import pty, sys; pty.spawn(sys.argv[1:])"];
  const command = [
    "/usr/bin/env",
    ...Object.entries(BARE).map((pair) => pair.join("=")),
    process.execPath,
    COMMAND,
  ];
  const child = spawn(python ?? "", [...terminal, ...command, "lab", work.path("asked")]);
  const exited = once(child, "exit");
  let shown = "";
  child.stdout.on("data", (text) => {
    shown += text;
  });
  await eventually(() => shown).toContain("[Y/n]");
  child.stdin.write("\r");
  await exited;
  expect(readdirSync(work.path("asked"))).toContain("07-fuse-box.ipynb");
});

test("npm start without Python says so, and runs the demo", async () => {
  const { status, stdout, stderr } = await bare(["start"]);
  expect(stderr).toMatch(/needs Python.*Running the demo/s);
  expect(stdout).toMatch(/^PASS .*^FAIL /ms);
  expect(existsSync(new URL(/file:\S+\.html/.exec(stdout)?.[0] ?? ""))).toBe(true);
  expect(status).toBe(0);
});
