// Microsoft's compiler, of any Visual Studio since 2017.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { defines, includes, nodeExports } from "../inputs.mjs";
import { outputOf } from "./programs.mjs";

const TOOLS = process.arch === "arm64" ? "ARM64" : "x86.x64";

/** @returns {string | undefined} The folder of the newest installation with C++ tools. */
function findInstallation() {
  const programs = process.env["ProgramFiles(x86)"] ?? "C:\\Program Files (x86)";
  const vswhere = join(programs, "Microsoft Visual Studio", "Installer", "vswhere.exe");
  const component = `Microsoft.VisualStudio.Component.VC.Tools.${TOOLS}`;
  const query = ["-latest", "-prerelease", "-products", "*", "-requires", component];
  return outputOf([vswhere, ...query, "-property", "installationPath", "-utf8"]) || undefined;
}

/**
 * The variables for Node's own architecture. Those of a developer prompt would not do: by default
 * it compiles for x86.
 * @param {string} installation
 * @returns {NodeJS.ProcessEnv | undefined}
 */
function compilerEnvironment(installation) {
  const script = join(installation, "VC", "Auxiliary", "Build", "vcvarsall.bat");
  // /u makes `set` print UTF-16, which holds any user's name.
  const args = ["/d", "/u", "/s", "/c", `""${script}" ${process.arch} >nul && set"`];
  const { status, stdout } = spawnSync(process.env.ComSpec ?? "cmd.exe", args, {
    encoding: "utf16le",
    windowsHide: true,
    windowsVerbatimArguments: true,
  });
  if (status !== 0) return undefined;
  const pairs = [...stdout.matchAll(/^([^=\r\n]+)=(.*)$/gm)];
  return Object.fromEntries(pairs.map(([, name = "", value]) => [name.toUpperCase(), value]));
}

/** @returns {import("./compile.mjs").Toolchain | undefined} */
export function visualStudioToolchain() {
  const installation = findInstallation();
  const env = installation && compilerEnvironment(installation);
  if (!env) return undefined;
  const options = [
    ...["-nologo", "-O2", "-EHsc", "-MT", "-std:c++17", "-Zc:__cplusplus", "-utf-8", "-bigobj"],
    ...defines().map((name) => `-D${name}`),
    ...includes().map((folder) => `-I${folder}`),
  ];
  const machine = `-machine:${process.arch}`;
  return {
    env,
    version: `${env.VCTOOLSVERSION} ${process.arch}`,
    compile: (source, object) => ["cl", ...options, "-c", source, `-Fo${object}`],
    link(objects, addon) {
      const imports = `${addon}.imports.lib`;
      return [
        ["lib", "-nologo", `-def:${nodeExports()}`, machine, `-out:${imports}`],
        ["link", "-nologo", "-dll", machine, ...objects, imports, `-out:${addon}`],
      ];
    },
  };
}
