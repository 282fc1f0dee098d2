#!/usr/bin/env node
// The `graticule` command. Each action loads its own code, so that --help is quick and doctor works
// when the addon does not.
import { Command, Option } from "commander";
import {
  dataFolder,
  installKernelspec,
  type Place,
  uninstallKernelspec,
} from "../setup/kernelspec.js";
import { packageVersion } from "../setup/package.js";
import type { LabOptions } from "./lab.js";

const program = new Command("graticule")
  .description("A TypeScript Jupyter kernel and library for machine vision")
  .version(packageVersion, "-v, --version");

function labCommand(name: string, hidden = false): Command {
  return program
    .command(name, { hidden })
    .option("--port <number>", "the port on 127.0.0.1 (default: the first free one from 8888)")
    .option("--no-browser", "print the address without opening it");
}

function placeCommand(name: string): Command {
  return program
    .command(name)
    .addOption(
      new Option("--user", "for this user (the default)").conflicts(["prefix", "sysPrefix"]),
    )
    .addOption(new Option("--prefix <dir>", "under <dir>/share/jupyter").conflicts("sysPrefix"))
    .option("--sys-prefix", "in the active Python environment");
}

labCommand("lab")
  .description("open JupyterLab, which is set up privately on first use")
  .argument("[folder]", "a folder, or a notebook to open", ".")
  .argument("[jupyter-options...]", "after --, passed on to Jupyter")
  .action(async (target: string, extra: string[], options: LabOptions) => {
    const { lab } = await import("./lab.js");
    await (target.startsWith("-")
      ? lab(".", [target, ...extra], options)
      : lab(target, extra, options));
  });

placeCommand("install")
  .description("register the kernel with your own Jupyter or VS Code")
  .action(async (place: Place) => {
    await import("../../src/native/addon.js");
    console.log(`Installed the kernel "graticule" in ${installKernelspec(dataFolder(place))}`);
  });

placeCommand("uninstall")
  .description("remove that registration")
  .action((place: Place) => console.log(`Removed ${uninstallKernelspec(dataFolder(place))}`));

try {
  await program.parseAsync();
} catch (error) {
  console.error(`graticule: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 1;
}
