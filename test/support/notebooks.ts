import { type ExecFileOptions, execFile } from "node:child_process";
import { join } from "node:path";
import { KERNELSPEC } from "../../kernel/setup/kernelspec.js";
import { packageRoot } from "../../kernel/setup/package.js";

/** The `graticule` command, as built. */
export const COMMAND: string = join(packageRoot, "dist", "kernel", "command", "main.js");

/** How a program ended. */
export interface Outcome {
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs a program to its end. Failing is an outcome, not an exception. */
export function runProgram(
  program: string,
  args: readonly string[],
  options: ExecFileOptions = {},
): Promise<Outcome> {
  return new Promise((resolve) => {
    const settings = { ...options, encoding: "utf8", maxBuffer: 2 ** 26 } as const;
    execFile(program, args, settings, (error, stdout, stderr) =>
      resolve({ status: error ? Number(error.code) || -1 : 0, stdout, stderr }),
    );
  });
}

/** Runs the `graticule` command. */
export function graticule(args: readonly string[], options?: ExecFileOptions): Promise<Outcome> {
  return runProgram(process.execPath, [COMMAND, ...args], options);
}

/** A notebook for our kernel. A string is a code cell; an object overrides a code cell's fields. */
export function notebookOf(cells: readonly (string | object)[]): Record<string, unknown> {
  return {
    cells: cells.map((cell, index) => ({
      id: `cell-${index}`,
      cell_type: "code",
      metadata: {},
      execution_count: null,
      outputs: [],
      ...(typeof cell === "string" ? { source: cell } : cell),
    })),
    metadata: { kernelspec: KERNELSPEC },
    nbformat: 4,
    nbformat_minor: 5,
  };
}
