import { mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type KernelClient, type KernelOptions, startKernel } from "../../kernel/client/index.js";
import { ensureEnvironment } from "../../kernel/python/environment.js";
import { CLIENT_PACKAGES } from "../../test/support/packages.js";
import { type Contender, interleave, summarize, type Timing, timingText } from "../harness.js";

const PATIENCE_MS = 60_000;
const CELLS = 500;
const MEMORY_RUNS = 1000;

interface Rival {
  readonly command: KernelOptions["command"];
  /** A cell that declares a new variable and shows a value. */
  cell(index: number): string;
}

const typescriptCell = (index: number): string => `const v${index} = ${index} + 1; v${index} * 2`;

function rivals(): Rival[] {
  const tslab = createRequire(import.meta.url).resolve("tslab/bin/tslab");
  const python = ensureEnvironment("clients", CLIENT_PACKAGES)?.python ?? "python3";
  return [
    { command: undefined, cell: typescriptCell },
    { command: [process.execPath, tslab, "kernel", "--config-path"], cell: typescriptCell },
    {
      command: [python, "-m", "ipykernel_launcher", "-f"],
      cell: (i) => `v${i} = ${i} + 1; v${i} * 2`,
    },
  ];
}

async function timeCell(kernel: KernelClient, code: string): Promise<number> {
  const start = performance.now();
  // A request that goes unanswered must end the suite with the kernel's name, not stall it.
  const timer = setTimeout(() => {
    console.error(`No answer from ${kernel.process.spawnargs.slice(0, -1).join(" ")}`);
    kernel.process.kill("SIGKILL");
  }, PATIENCE_MS);
  const { status, outputs } = await kernel
    .execute(code, { cellId: "cell" })
    .finally(() => clearTimeout(timer));
  if (status !== "ok") throw new Error(`A cell failed: ${JSON.stringify(outputs)}`);
  return performance.now() - start;
}

async function stop(kernel: KernelClient): Promise<void> {
  kernel.process.kill("SIGKILL");
  await kernel.ended;
}

function row(name: string, timings: readonly (Timing | undefined)[]): void {
  console.log(`| ${name} | ${timings.map((one) => (one ? timingText(one) : "")).join(" | ")} |`);
}

function firstCell({ command, cell }: Rival, cwd: string): Contender {
  return async () => {
    const start = performance.now();
    const kernel = await startKernel({ command, cwd });
    await timeCell(kernel, cell(0));
    const time = performance.now() - start;
    await stop(kernel);
    return time;
  };
}

async function compare(cwd: string): Promise<void> {
  const all = rivals();
  console.log("\n### Kernel\n\n| Case | Graticule | tslab | ipykernel |\n|---|--:|--:|--:|");
  row(
    "From launch to the first cell's answer",
    await interleave(
      all.map((one) => firstCell(one, cwd)),
      3,
    ),
  );
  const sides = await Promise.all(
    all.map(async ({ command, cell }) => ({
      cell,
      kernel: await startKernel({ command, cwd }),
      times: [0],
    })),
  );
  const windows = { "Cells 3 to 7": [3, 7], "Warm: cells 31 to 60": [31, 60] } as const;
  for (let index = 1; index <= 60; index++) {
    for (const { kernel, cell, times } of sides) times.push(await timeCell(kernel, cell(index)));
  }
  for (const [name, [from, to]] of Object.entries(windows)) {
    row(
      name,
      sides.map(({ times }) => summarize(times.slice(from, to + 1))),
    );
  }
  for (const { kernel, cell, times } of sides.slice(0, 1)) {
    for (let index = 61; index <= CELLS + 2; index++)
      times.push(await timeCell(kernel, cell(index)));
    row(`Cells ${CELLS - 2} to ${CELLS + 2}`, [summarize(times.slice(-5)), undefined, undefined]);
  }
  await Promise.all(sides.map(({ kernel }) => stop(kernel)));
}

/** From the request to the reply, for a cell that has said that it is running. */
function interruption(kernel: KernelClient, code: string): Contender {
  return async () => {
    let start = 0;
    const onMessage: NonNullable<Parameters<KernelClient["execute"]>[1]>["onMessage"] = ({
      header,
    }) => {
      if (header.msg_type !== "stream") return;
      start = performance.now();
      void kernel.interrupt();
    };
    await kernel.execute(`console.log(); ${code}`, { onMessage });
    return performance.now() - start;
  };
}

async function residentMegabytes(kernel: KernelClient): Promise<number> {
  const [output] = (await kernel.execute("process.memoryUsage.rss()")).outputs;
  return Math.round(Number(output && "data" in output && output.data["text/plain"]) / 2 ** 20);
}

async function alone(cwd: string): Promise<void> {
  const kernel = await startKernel({ cwd });
  await timeCell(
    kernel,
    `import { convert, createImage, median } from "graticule";
     const size = { width: 2448, height: 2048 };
     const photograph = createImage({ ...size, kind: "rgb" });
     photograph.data.forEach((_, i, data) => { data[i] = (i % 7344) / 40 + Math.random() * 40 });
     const large = convert(photograph, { kind: "gray", depth: "f32" });`,
  );
  const cases: Record<string, Contender> = {
    "A cell that shows a number": () => timeCell(kernel, "1"),
    "A cell that shows a 5-megapixel colour image": () => timeCell(kernel, "photograph"),
    "Interrupt: a busy loop after an await": interruption(kernel, "await 1; for (;;);"),
    "Interrupt: a promise that never settles": interruption(kernel, "await new Promise(() => {})"),
    "Interrupt: a long native call": interruption(kernel, "for (;;) median(large, { size: 101 })"),
  };
  console.log("\n| Case | Graticule |\n|---|--:|");
  for (const [name, contender] of Object.entries(cases))
    row(name, await interleave([contender], 5));
  const resident: number[] = [];
  for (let run = 1; run <= MEMORY_RUNS; run++) {
    await timeCell(kernel, "const image = createImage(size); image.data.fill(1); image.width");
    if (run % (MEMORY_RUNS / 5) === 0) resident.push(await residentMegabytes(kernel));
  }
  console.log(
    `| Resident MB after each ${MEMORY_RUNS / 5} runs of a cell that allocates 5 MB | ${resident.join(", ")} |`,
  );
  await kernel.shutdown();
}

export default async function suite(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "graticule-bench-"));
  try {
    await compare(folder);
    await alone(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
