// Installs a copy of this checkout with npm itself. A stand-in for the compiler gives the copy the
// addon that is already built, as compiling it again would take minutes.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  rmSync,
} from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { packageRoot, packageVersion } from "../../kernel/setup/package.js";
import { sources } from "../../native/inputs.mjs";
import { workFolder } from "../support/folder.js";
import { lacksLabServer, printedAddress } from "../support/lab.js";
import { findProgram, lacks } from "../support/needs.js";
import { runProgram } from "../support/notebooks.js";

const work = workFolder();
const ADDON = join(packageRoot, "build", "Release", "graticule.node");
const TARBALL = work.path(`graticule-${packageVersion}.tgz`);
const SLOW = { timeout: 900_000 };

// What `npm test` puts in the environment would steer these runs of npm to this checkout.
const OWN = /^npm_(package|lifecycle|config_(local_|global_)?prefix)|^(INIT_CWD|NODE_ENV)$/;
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !OWN.test(name))),
  PATH: work.path("programs") + delimiter + process.env.PATH,
};

// It notes what it is given, and links the addon that we have.
const STAND_IN = `#!/bin/sh
echo "$@" >> calls
for last; do :; done
case "$last" in *.o) : > "$last";; *.node) cp "${ADDON}" "$last";; esac`;

async function npm(folder: string, args: string[], CXX = "no-compiler"): Promise<void> {
  mkdirSync(work.path(folder), { recursive: true });
  const quick = {
    npm_config_prefer_offline: "true",
    npm_config_audit: "false",
    npm_config_fund: "false",
    npm_config_update_notifier: "false",
  };
  const settings = { cwd: work.path(folder), env: { ...env, ...quick, CXX } };
  const { status, stderr } = await runProgram("npm", args, settings);
  expect(status, stderr).toBe(0);
}

async function expectFuseBoxRuns(command: string, installation: string): Promise<void> {
  mkdirSync(work.path("elsewhere"), { recursive: true });
  cpSync(
    work.path(installation, "notebooks", "07-fuse-box.ipynb"),
    work.path("elsewhere", "box.ipynb"),
  );
  const settings = { cwd: work.path("elsewhere"), env };
  const { status, stdout, stderr } = await runProgram(
    work.path(command),
    ["run", "box.ipynb"],
    settings,
  );
  expect(status, stderr).toBe(0);
  expect(stdout.match(/^(PASS|FAIL)/gm)).toEqual(["PASS", "PASS", "FAIL", "FAIL"]);
}

const isCheckout = findProgram("git") && existsSync(join(packageRoot, ".git"));

describe.skipIf(lacks(isCheckout, "a git checkout", "install git and clone the project"))(
  "installing",
  () => {
    beforeAll(async () => {
      const git = (cwd: string, ...args: string[]) =>
        execFileSync("git", args, { cwd, encoding: "utf8" });
      const files = git(packageRoot, "ls-files", "-z", "-co", "--exclude-standard").split("\0");
      for (const file of files.filter((name) => name && existsSync(join(packageRoot, name)))) {
        cpSync(join(packageRoot, file), work.path("source", file));
      }
      work.write("programs/cxx", STAND_IN);
      chmodSync(work.path("programs/cxx"), 0o755);
      for (const made of ["node_modules", "dist"]) {
        const from = realpathSync(join(packageRoot, made));
        cpSync(from, work.path("source", made), { recursive: true, verbatimSymlinks: true });
      }
      await npm("source", ["pack", "--pack-destination", work.root], "cxx");

      git(work.path("source"), "init", "-q");
      git(work.path("source"), "add", ".");
      git(work.path("source"), "add", "--force", "prebuilds");
      const identity = [
        "-c",
        "user.name=Test",
        "-c",
        "user.email=test@example.com",
        "-c",
        "commit.gpgsign=false",
      ];
      git(work.path("source"), ...identity, "commit", "-qm", "Copy");
    }, SLOW.timeout);

    describe.each([
      ["tarball", TARBALL],
      ["git URL", `git+${pathToFileURL(work.path("source"))}`],
    ])("from a %s, with no compiler", (kind, source) => {
      test("into an empty folder", SLOW, async () => {
        await npm(kind, ["install", "--prefix=.", source]);
        const installation = `${kind}/node_modules/graticule`;
        await expectFuseBoxRuns(`${kind}/node_modules/.bin/graticule`, installation);
        expect(readdirSync(work.path(installation))).not.toContain("test");
      });

      test("globally", SLOW, async () => {
        const prefix = `global ${kind}`;
        // Either spelling does it, and neither may reach the npm that prepares a git URL.
        const globally = ["--global", "--location=global", `--prefix=${work.path(prefix)}`];
        await npm(prefix, ["install", ...globally, source]);
        await expectFuseBoxRuns(`${prefix}/bin/graticule`, `${prefix}/lib/node_modules/graticule`);
        expect(readdirSync(work.path(prefix, "lib/node_modules"))).toEqual(["graticule"]);
      });
    });

    test.skipIf(lacksLabServer())("its lab has its own kernel, and anywidget", async (context) => {
      const installation = work.path("tarball/node_modules/graticule");
      const server = spawn(
        work.path("tarball/node_modules/.bin/graticule"),
        ["lab", work.path("elsewhere"), "--no-browser", "--port=0"],
        { env: { ...env, JUPYTER_DATA_DIR: work.path("jupyter") } },
      );
      const exited = once(server, "exit");
      context.onTestFinished(async () => {
        server.kill();
        await exited;
      });
      const { origin, search } = await printedAddress(server);
      const { kernelspecs } = await (await fetch(`${origin}/api/kernelspecs${search}`)).json();
      expect(kernelspecs.graticule.spec.argv[1]).toBe(join(installation, "dist/kernel/main.js"));
      expect(await (await fetch(`${origin}/lab${search}`)).text()).toContain('"name": "anywidget"');
    });

    test(
      "where no prebuilt addon fits, it names what is missing, or builds on first use",
      SLOW,
      async () => {
        rmSync(work.path("tarball/node_modules/graticule/prebuilds"), { recursive: true });
        const script =
          'import { createImage } from "graticule"; console.log(createImage({ width: 3, height: 1 }))';
        const use = (CXX: string) =>
          runProgram(process.execPath, ["--input-type=module", "-e", script], {
            cwd: work.path("tarball"),
            env: { ...env, CXX },
          });
        expect((await use("no-compiler")).stderr).toMatch(/there is no C\+\+ compiler .*install/);
        expect((await use("cxx")).stdout).toBe("3x1 gray u8 image\n");
        const compiled = work.read("tarball/node_modules/graticule/calls").match(/(?<=-c )\S+/g);
        expect(compiled?.sort()).toEqual(sources());
      },
    );
  },
);
