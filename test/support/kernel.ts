import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { afterAll, beforeAll, expect } from "vitest";
import {
  type ExecuteOptions,
  type Execution,
  type KernelClient,
  type KernelOptions,
  type Output,
  startKernel,
} from "../../kernel/client/index.js";

/** An output as plain text. */
export function textOf(output: Output | undefined): string {
  if (!output) return "";
  if (output.output_type === "stream") return output.text;
  if (output.output_type === "error") return stripVTControlCharacters(output.traceback.join("\n"));
  return String(output.data["text/plain"]);
}

/** An empty folder that is removed after the tests of this file. */
export function temporaryFolder(prefix = "graticule test "): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), prefix)));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** One kernel for all the tests of a file, in an empty folder. */
export function sharedKernel(options: KernelOptions = {}) {
  const folder = temporaryFolder();
  let client: KernelClient;
  beforeAll(async () => {
    client = await startKernel({ cwd: folder, ...options });
  });
  afterAll(() => client.shutdown());
  const run = (code: string, settings?: ExecuteOptions) => client.execute(code, settings);
  const lastText = ({ outputs }: Execution) => textOf(outputs.at(-1));
  return {
    folder,
    get client() {
      return client;
    },
    run,
    /** The text of the last output of a cell that must succeed. */
    async value(code: string, settings?: ExecuteOptions) {
      const execution = await run(code, settings);
      expect(execution.status, lastText(execution)).toBe("ok");
      return lastText(execution);
    },
    /** The traceback of a cell that must fail. */
    async failure(code: string) {
      const execution = await run(code);
      expect(execution.status).toBe("error");
      return lastText(execution);
    },
    write(path: string, text: string) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text);
    },
  };
}

/** Waits as long as a slow machine may need for an assertion to hold. */
export const eventually = <T>(read: () => T) =>
  expect.poll(read, { timeout: 60_000, interval: 20 });
