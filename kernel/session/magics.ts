import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

/** A cell, split into the `%` lines that it begins with and its code. */
export interface Split {
  /** Each line's words. */
  readonly commands: string[][];
  /** The cell with those lines blanked, so that positions stay. */
  readonly code: string;
}

export function splitMagics(cell: string): Split {
  const commands: string[][] = [];
  const code = cell.replace(/^(?:[ \t]*(?:%.*|\/\/.*)?(?:\r?\n|$))+/, (head) =>
    head.replace(/^[ \t]*%.*/gm, (line) => {
      const words = line.match(/"[^"]*"|'[^']*'|\S+/g) ?? [];
      commands.push(words.map((word) => word.replace(/^(["'])(.*)\1$/, "$2")));
      return " ".repeat(line.length);
    }),
  );
  return { commands, code };
}

/** npm's own script where it can be found: on Windows its command would need a shell. */
function npmCommand(): [string, ...string[]] {
  const folders = [".", "../lib"].map((folder) => join(dirname(process.execPath), folder));
  const script = folders
    .map((folder) => join(folder, "node_modules/npm/bin/npm-cli.js"))
    .find(existsSync);
  return script ? [process.execPath, script] : ["npm"];
}

/** Runs one `%` line, in the notebook's folder. */
export function runMagic([magic, ...args]: string[], signal: AbortSignal): Promise<void> {
  if (magic !== "%npm") throw new Error(`There is no ${magic}; the only magic is %npm`);
  const [program, ...first] = npmCommand();
  const quiet = {
    npm_config_fund: "false",
    npm_config_audit: "false",
    npm_config_update_notifier: "false",
  };
  const env = { ...quiet, ...process.env };
  const child = spawn(program, [...first, ...args], { stdio: "inherit", env, signal });
  return new Promise((resolve, reject) => {
    child.on("error", (error) => reject(new Error(`npm could not run: ${error.message}`)));
    child.on("exit", (code) => {
      if (code === 0) resolve();
      else reject(new Error(`npm ${args.join(" ")} failed; its output above says why`));
    });
  });
}
