import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { kernelScript } from "../../kernel/setup/package.js";
import { sharedKernel, temporaryFolder } from "../support/kernel.js";
import { findProgram, lacks } from "../support/needs.js";

describe("on a disk that ignores case, in a folder with capitals", () => {
  const preload = fileURLToPath(new URL("caseless-disk.cjs", import.meta.url));
  const cwd = temporaryFolder("Graticule Test ");
  const { value, failure } = sharedKernel({
    cwd,
    command: [process.execPath, "--require", preload, kernelScript],
  });

  test("cells run, are checked, and see the earlier ones", async () => {
    expect(await value('require("fs").existsSync(process.cwd().toUpperCase())')).toBe("true");
    await value(`import { createImage } from "graticule";
      const image = createImage({ width: 3, height: 2 })`);
    expect(await value("image.width * image.height")).toBe("6");
    expect(await failure("image.wdth")).toContain("Did you mean 'width'?");
  });

  test("a local module is checked, and its edits are seen", async () => {
    const write = (text) => `require("fs").writeFileSync("Limits.ts", ${JSON.stringify(text)})`;
    await value(write("export const most = 3"));
    expect(await value('import { most } from "./Limits"; most + 1')).toBe("4");
    await value(write('export const most = "many"'));
    expect(await failure('import { most } from "./Limits"; most * 2')).toContain("arithmetic");
  });
});

const isCheckout = findProgram("git") && existsSync(".git");

test.skipIf(lacks(isCheckout, "a git checkout", "install git and clone the project"))(
  "a clone fits on the disks of Windows and macOS",
  () => {
    const files = execFileSync("git", ["ls-files", "-z"], { encoding: "utf8" }).split("\0");
    const paths = [...new Set([...files, ...files.map(dirname)])];
    expect(new Set(paths.map((path) => path.toLowerCase())).size).toBe(paths.length);
    const forbidden = /[<>:"\\|?*]|(^|\/)(con|prn|aux|nul|com\d|lpt\d)(\.|\/|$)/i;
    expect(paths.filter((path) => forbidden.test(path))).toEqual([]);
  },
);
