// Installs a copy of this checkout with npm itself. The copy carries the addon that is already
// built as its prebuilt one, as compiling it again would take minutes.
import { execFileSync } from "node:child_process";
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  rmSync,
  symlinkSync,
} from "node:fs";
import { basename, delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { packageRoot, packageVersion } from "../../kernel/setup/package.js";
import { sourceDigest, sources } from "../../native/inputs.mjs";
import { expectRefusal, workFolder } from "../support/folder.js";
import { findProgram, lacks } from "../support/needs.js";
import { runProgram } from "../support/notebooks.js";

const work = workFolder();
const ADDON = join(packageRoot, "build", "Release", "graticule.node");
const TARBALL = work.path(`graticule-${packageVersion}.tgz`);
const SLOW = { timeout: 900_000 };

// What `npm test` puts in the environment would steer these runs of npm to this checkout.
const OWN = /^npm_(package|lifecycle|config_(local_|global_)?prefix)|^(INIT_CWD|NODE_ENV)$/;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !OWN.test(name)));

async function npm(folder: string, ...args: string[]): Promise<void> {
  mkdirSync(work.path(folder), { recursive: true });
  const quick = {
    npm_config_prefer_offline: "true",
    npm_config_audit: "false",
    npm_config_fund: "false",
  };
  const settings = { cwd: work.path(folder), env: { ...env, ...quick, CXX: "no-compiler" } };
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
      const prebuilt = `source/prebuilds/${process.platform}-${process.arch}`;
      work.write(`${prebuilt}/sources.sha256`, sourceDigest());
      cpSync(ADDON, work.path(prebuilt, "graticule.node"));
      git(work.path("source"), "init", "-q");
      git(work.path("source"), "add", "--force", ".");
      const identity = [
        "-c",
        "user.name=Test",
        "-c",
        "user.email=test@example.com",
        "-c",
        "commit.gpgsign=false",
      ];
      git(work.path("source"), ...identity, "commit", "-qm", "Copy");
      symlinkSync(
        join(packageRoot, "node_modules"),
        work.path("source", "node_modules"),
        "junction",
      );
      cpSync(join(packageRoot, "dist"), work.path("source", "dist"), { recursive: true });
      await npm("source", "pack", "--pack-destination", work.root);
    }, SLOW.timeout);

    test("from the tarball into an empty folder, with no compiler", SLOW, async () => {
      await npm("project", "install", "--prefix=.", TARBALL);
      await expectFuseBoxRuns(
        "project/node_modules/.bin/graticule",
        "project/node_modules/graticule",
      );
      expect(readdirSync(work.path("project/node_modules/graticule"))).not.toContain("test");
    });

    test(
      "where no prebuilt addon fits, it names what is missing, or builds on first use",
      SLOW,
      async () => {
        rmSync(work.path("project/node_modules/graticule/prebuilds"), { recursive: true });
        const script =
          'import { createImage } from "graticule"; console.log(createImage({ width: 3, height: 1 }))';
        const use = (CXX: string) =>
          runProgram(process.execPath, ["--input-type=module", "-e", script], {
            cwd: work.path("project"),
            env: { ...env, CXX, PATH: work.path("project") + delimiter + env.PATH },
          });
        expect((await use("no-compiler")).stderr).toMatch(/there is no C\+\+ compiler .*install/);

        // Stands in for a compiler: it notes what it is given, and links the addon that we have.
        work.write(
          "project/cxx",
          `#!/bin/sh
      echo "$@" >> calls
      for last; do :; done
      case "$last" in *.o) : > "$last";; *.node) cp "${ADDON}" "$last";; esac`,
        );
        chmodSync(work.path("project/cxx"), 0o755);
        expect((await use("cxx")).stdout).toBe("3x1 gray u8 image\n");
        const compiled = work.read("project/node_modules/graticule/calls").match(/(?<=-c )\S+/g);
        expect(compiled?.sort()).toEqual(sources());
      },
    );

    test("from a git URL, packed and then installed globally", SLOW, async () => {
      await npm("packed", "pack", `git+${pathToFileURL(work.path("source"))}`);
      const tarball = work.path("packed", basename(TARBALL));
      await npm("global", "install", "--global", `--prefix=${work.path("global")}`, tarball);
      await expectFuseBoxRuns("global/bin/graticule", "global/lib/node_modules/graticule");
    });

    test("straight from git a global install is refused, with the way that works", async () => {
      for (const file of ["kernel/setup/bootstrap.mjs", "native/inputs.mjs"]) {
        cpSync(join(packageRoot, file), work.path("git-clone123", file));
      }
      const script = work.path("git-clone123/kernel/setup/bootstrap.mjs");
      const settings = { env: { ...env, npm_config_global: "true" } };
      expectRefusal(await runProgram(process.execPath, [script], settings), /Run: npm pack/);
    });
  },
);
