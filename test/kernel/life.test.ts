import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { type Message, startKernel } from "../../kernel/client/index.js";
import { newConnection } from "../../kernel/client/launch.js";
import { kernelScript, packageRoot } from "../../kernel/setup/package.js";
import { eventually, temporaryFolder, textOf } from "../support/kernel.js";
import { runProgram } from "../support/notebooks.js";

const folder = temporaryFolder();
const builtUrl = (path: string) =>
  JSON.stringify(pathToFileURL(join(packageRoot, "dist", path)).href);

function isRunning(pid: number) {
  try {
    process.kill(pid, 0);
    // In a container, nobody may be there to reap an orphan.
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

async function refusal(file: string) {
  const { status, stderr } = await runProgram(process.execPath, [kernelScript, file]);
  expect(status).toBe(1);
  expect(stderr.trimEnd().split("\n")).toHaveLength(1);
  return stderr;
}

test("a missing or broken connection file gets one line", async () => {
  const file = join(folder, "broken.json");
  expect(await refusal(file)).toContain("there is no such file");
  writeFileSync(file, '{"key": "secret');
  expect(await refusal(file)).toMatch(/broken\.json: it is not JSON\n/);
  writeFileSync(file, "{}");
  expect(await refusal(file)).toContain('"shell_port" must be an integer');
});

test("a busy port gets one line", async () => {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  // The shell's is bound first, so it does not matter if another program takes one of the rest.
  const connection = { ...(await newConnection("tcp", folder)), shell_port: port };
  const file = join(folder, "busy.json");
  writeFileSync(file, JSON.stringify(connection));
  expect(await refusal(file)).toMatch(new RegExp(`${port}: Address already in use`));
  server.close();
});

test("shutdown stops a busy cell, releases what cells hold, and exits with 0", async () => {
  const kernel = await startKernel({ cwd: folder });
  await kernel.execute(`
    const { currentHost } = await import(String(${builtUrl("src/host/host.js")}));
    currentHost().onCellReleased(() => require("fs/promises").writeFile("released", "yes"));`);
  await new Promise((started) => {
    const onMessage = ({ content }: Message) => content.text && started(content.text);
    kernel.execute('console.log("started"); for (;;);', { onMessage }).catch(() => {});
  });
  const { reply } = await kernel.request(
    "shutdown_request",
    { restart: true },
    { channel: "control" },
  );
  expect(reply).toEqual({ status: "ok", restart: true });
  expect(await kernel.ended).toBe("The kernel exited with code 0");
  expect(readFileSync(join(folder, "released"), "utf8")).toBe("yes");
});

test("when its client is killed, a busy kernel exits and leaves no child", async () => {
  const cell = `
    const child = require("child_process").spawn(process.execPath, ["-e", "setInterval(() => {}, 99)"]);
    console.log(process.pid + " " + child.pid);
    for (;;);`;
  const script = `
    const kernel = await (await import(${builtUrl("kernel/client/index.js")})).startKernel();
    const onMessage = ({ content }) => content.text && console.log(content.text);
    await kernel.execute(${JSON.stringify(cell)}, { onMessage });`;
  const env = { ...process.env, TMPDIR: folder };
  const client = spawn(process.execPath, ["--input-type=module", "-e", script], { env });
  const pids = String(await once(client.stdout, "data"))
    .trim()
    .split(" ")
    .map(Number);
  expect(pids.map(isRunning)).toEqual([true, true]);
  client.kill("SIGKILL");
  await eventually(() => pids.map(isRunning)).toEqual([false, false]);
});

// The benchmark runs it 1,000 times.
test("running a cell with a 5-megapixel image again and again leaves memory flat", async () => {
  const kernel = await startKernel({ cwd: folder });
  const cell = `
    import { createImage } from "graticule";
    const image = createImage({ width: 2448, height: 2048 });
    const mean = () => image.data[0];
    image.data.fill(1);
    process.memoryUsage().arrayBuffers`;
  const images: number[] = [];
  for (let turn = 0; turn < 150; turn++) {
    const { outputs } = await kernel.execute(cell, { cellId: "same" });
    images.push(Number(textOf(outputs[0])) / (2448 * 2048));
  }
  await kernel.shutdown();
  // If old images were kept, there would be a hundred and more.
  expect(Math.min(...images.slice(100))).toBeLessThan(20);
});
