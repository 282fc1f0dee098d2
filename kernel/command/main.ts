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
import { joinParameters, parameterOption, seconds } from "./arguments.js";
import type { ExportOptions } from "./export.js";
import type { LabOptions } from "./lab.js";
import type { RunOptions } from "./run.js";
import { guardOutput } from "./streams.js";

const program = new Command("graticule")
  .description("A TypeScript Jupyter kernel and library for machine vision")
  .version(packageVersion, "-v, --version")
  .configureOutput({
    outputError: (text, write) =>
      write(
        `${text
          .trim()
          .replace(/^error:/, "graticule:")
          .replaceAll("\n", " ")}\n`,
      ),
  });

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
  .option("--tutorials", "copy the tutorials into the folder first")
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

program
  .command("run")
  .description("run a notebook without Jupyter, and print its text")
  .argument("<notebook>")
  .option("-o, --output <file>", "save the result as .ipynb, which may be the input, or as .html")
  .addOption(parameterOption())
  .option("--timeout <seconds>", "fail a cell that takes longer", seconds)
  .option("-q, --quiet", "print only errors and notices")
  .action(async (path: string, options: RunOptions) => {
    await (await import("./run.js")).run(path, options);
  });

program
  .command("export")
  .description("write a notebook as one HTML page, or as a script for plain Node")
  .argument("<notebook>")
  .addOption(new Option("--to <format>").choices(["html", "script"]).makeOptionMandatory())
  .option("-o, --output <file>", "where to write (default: beside the notebook, .html or .mjs)")
  .addOption(parameterOption())
  .option("--no-code", "leave the code out of the page")
  .option("--no-strict", "let the script run on initial values where the recipe has none")
  .action(async (path: string, options: ExportOptions) => {
    await (await import("./export.js")).exportNotebook(path, options);
  });

program
  .command("cameras")
  .description("list the cameras that can be opened")
  .option("--json", "print them as JSON")
  .action(async (options: { json?: boolean }) => (await import("./cameras.js")).cameras(options));

program
  .command("doctor")
  .description("check the installation, and say how to mend it")
  .action(async () => (await import("./doctor.js")).doctor());

labCommand("start", true)
  .argument("[jupyter-options...]")
  .action(async (extra: string[], options: LabOptions) => {
    await (await import("./start.js")).start(extra, options);
  });

program
  .command("demo", { hidden: true })
  .option("-o, --output <file>", "where to write the page")
  .action(async ({ output }: RunOptions) => (await import("./start.js")).demo(output));

guardOutput();
try {
  await program.parseAsync(joinParameters(process.argv));
} catch (error) {
  console.error(`graticule: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 1;
}
