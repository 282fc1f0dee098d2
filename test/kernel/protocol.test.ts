import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { Dealer, Request } from "zeromq";
import type { Message } from "../../kernel/client/index.js";
import { addressOf } from "../../kernel/protocol/connection.js";
import { Wire } from "../../kernel/protocol/wire.js";
import { packageRoot } from "../../kernel/setup/package.js";
import { eventually, sharedKernel, textOf } from "../support/kernel.js";

const kernel = sharedKernel({ transport: process.platform === "win32" ? "tcp" : "ipc" });
const { run, value, failure } = kernel;
const typesOf = (messages: readonly Message[]) => messages.map(({ header }) => header.msg_type);

beforeAll(async () => {
  const host = JSON.stringify(pathToFileURL(join(packageRoot, "dist/src/host/host.js")).href);
  await value(`
    import { createImage } from "graticule";
    const host = (await import(String(${host}))).currentHost();
    const sleep = (ms: number) => new Promise((done) => setTimeout(done, ms));`);
});

describe("a cell", () => {
  test("is announced, counted and answered", async () => {
    const { messages, reply, executionCount } = await run("console.log('a'); 1");
    expect(typesOf(messages)).toEqual([
      "status",
      "execute_input",
      "stream",
      "execute_result",
      "status",
    ]);
    expect(messages[1]?.content).toEqual({
      code: "console.log('a'); 1",
      execution_count: executionCount,
    });
    expect(reply).toEqual({
      status: "ok",
      execution_count: executionCount,
      payload: [],
      user_expressions: {},
    });
    expect((await run("2")).executionCount).toBe(executionCount + 1);
  });

  test("that is silent or not stored leaves no trace", async () => {
    const { executionCount } = await run("'stored'");
    const silent = await run("const quiet = 4; console.log(1); 2", { content: { silent: true } });
    expect(typesOf(silent.messages)).toEqual(["status", "status"]);
    const unstored = await run("quiet", { content: { store_history: false } });
    expect([silent.executionCount, unstored.executionCount]).toEqual([
      executionCount,
      executionCount,
    ]);
    expect(textOf(unstored.outputs[0])).toBe("4");
    const tail = { hist_access_type: "tail", n: 1, output: true };
    const { reply } = await kernel.client.request("history_request", tail);
    expect(reply.history).toEqual([[1, executionCount, ["'stored'", "'stored'"]]]);
  });

  test("evaluates user expressions", async () => {
    const user_expressions = { sum: "base + 1", broken: "absent" };
    const { reply } = await run("const base = 2", { content: { user_expressions } });
    expect(reply.user_expressions).toMatchObject({
      sum: { status: "ok", data: { "text/plain": "3" }, metadata: {} },
      broken: { status: "error", evalue: "Cannot find name 'absent'." },
    });
  });

  test.each([
    [true, "aborted"],
    [false, "ok"],
  ])("that fails with stop_on_error %s leaves the queue %s", async (stop_on_error, status) => {
    await value('const queued = new Promise((done) => host.onCommOpen("queued", done))');
    const cells = [run("await queued; throw Error()", { content: { stop_on_error } })];
    cells.push(run("1"), run("2"));
    // It follows the cells on their socket, so they are all in the queue when the first fails.
    await kernel.client.request("comm_open", { comm_id: "queued", target_name: "queued" });
    await kernel.client.request("comm_close", { comm_id: "queued" });
    const all = await Promise.all(cells);
    expect(all.map((execution) => execution.status)).toEqual(["error", status, status]);
    expect(await value("3")).toBe("3");
  });

  test("can ask for input", async () => {
    const onInput = (question: string) => (question === "Part?" ? "Ø 12" : "");
    expect(await value("prompt('Part?') + prompt('Lot?', ' none')", { onInput })).toBe(
      "'Ø 12 none'",
    );
    expect(await failure("prompt('Part?')")).toContain("nobody can answer");
  });
});

describe("output", () => {
  test("keeps its order across streams, slow displays and child processes", async () => {
    const { outputs } = await run(`
      import { spawn, spawnSync } from "node:child_process";
      console.log("1");
      host.display(sleep(50).then(() => ({ "text/plain": "2" })));
      console.error("3");
      spawnSync(process.execPath, ["-p", "'4é'"], { stdio: "inherit" });
      console.error("5");
      const child = spawn(process.execPath, ["-p", "'6'"], { stdio: ["ignore", 1, 2] });
      await new Promise((done) => child.on("exit", done));
      7`);
    expect(outputs.map(textOf)).toEqual(["1\n", "2", "3\n", "4é\n", "5\n", "6\n", "7"]);
  });

  test("is seen while the cell is still busy, though a display is not yet drawn", async () => {
    let seen = () => {};
    const shown = new Promise<void>((resolve) => {
      seen = resolve;
    });
    const { outputs } = await run(
      `import { createImage, show } from "graticule";
       host.display(sleep(0).then(() => ({ "text/plain": "late" })));
       show(createImage({ width: 3, height: 2 }));
       prompt("Good?")`,
      {
        onMessage: ({ content }) => "image/png" in Object(content.data) && seen(),
        onInput: () => shown.then(() => "yes"),
      },
    );
    expect(outputs.map(textOf)).toEqual(["late", expect.stringContaining("3x2"), "'yes'"]);
  });

  test("from a timer goes to the cell that set it", async () => {
    const first = await run(
      "let go = false; const poll = setInterval(() => go && (console.log('tick'), clearInterval(poll)))",
    );
    const second = await run("go = true; await sleep(50)");
    await eventually(() => first.outputs.map(textOf)).toEqual(["tick\n"]);
    expect(second.outputs).toEqual([]);
  });

  test("can be cleared, and updated from a later cell", async () => {
    const { outputs } = await run(`console.log("gone"); console.clear();
      const handle = host.display({ "text/plain": "first" })`);
    await value(`handle.update(sleep(50).then(() => ({ "text/plain": "stale" })));
      handle.update({ "text/plain": "newest" })`);
    expect(outputs.map(textOf)).toEqual(["newest"]);
  });

  test("that cannot be drawn fails the cell", async () => {
    expect(await failure("host.display(Promise.reject(Error('blank')))")).toContain("blank");
    expect(await failure("host.display({ 'application/json': 1n })")).toContain("BigInt");
  });

  test("of a million lines is batched and capped, and keeps its end", async () => {
    const start = performance.now();
    const { outputs, messages } = await run("for (let i = 1; i <= 1e6; i++) console.log(i)");
    const batches = (performance.now() - start) / 50;
    const text = outputs.map(textOf).join("");
    const numbers = text.split("\n").filter((line) => /^\d+$/.test(line));
    const omitted = [...text.matchAll(/([\d,]+) lines were left out/g)].map(([, n]) =>
      Number(n?.replaceAll(",", "")),
    );
    expect(omitted.reduce((sum, count) => sum + count, numbers.length)).toBe(1e6);
    expect(numbers.length).toBeLessThan(10_000);
    expect([numbers[0], numbers.at(-1)]).toEqual(["1", "1000000"]);
    // Text goes out every 50 ms, and an emulator takes minutes over this.
    expect(messages.length).toBeLessThan(Math.max(500, batches));
  });

  test("of one endless line, or of endless displays, is capped", async () => {
    const line = await run("console.log('x'.repeat(5e7))");
    expect(line.outputs.map(textOf).join("").length).toBeLessThan(1.1e6);
    const { outputs } = await run(
      "for (let i = 0; i < 5000; i++) host.display({ 'text/plain': 'x' })",
    );
    expect(outputs.length).toBeLessThan(1300);
    expect(textOf(outputs.at(-1))).toContain("more outputs were left out");
  });
});

describe("comms", () => {
  const bytes = (messages: Message[]) =>
    messages.flatMap(({ buffers }) => buffers.map((b) => [...b]));

  test("opened by a cell carry buffers both ways, also while a cell waits", async () => {
    const { messages } = await run(`
      const buffers = [new Uint8Array([9, 1, 2, 9]).subarray(1, 3)];
      const comm = host.openComm("echo", { data: { a: 1 }, metadata: { version: "2" }, buffers });
      const heard = new Promise((done) => comm.onMessage((message) => done(comm.send(message))));
      let closed = 0;
      comm.onClose(() => closed++);`);
    const opened = messages.find(({ header }) => header.msg_type === "comm_open");
    expect(opened).toMatchObject({
      content: { target_name: "echo", data: { a: 1 } },
      metadata: { version: "2" },
    });
    expect(bytes(messages)).toEqual([[1, 2]]);
    const comm_id = String(opened?.content.comm_id);
    const list = async (target_name: string) =>
      (await kernel.client.request("comm_info_request", { target_name })).reply.comms;
    expect([await list("echo"), await list("other")]).toEqual([
      { [comm_id]: { target_name: "echo" } },
      {},
    ]);

    const waiting = run("await heard");
    const buffers = [Uint8Array.of(0, 255)];
    const echo = await kernel.client.request("comm_msg", { comm_id, data: { b: 2 } }, { buffers });
    const answer = echo.messages.find(({ header }) => header.msg_type === "comm_msg");
    expect(answer?.content).toEqual({ comm_id, data: { b: 2 } });
    expect(bytes(echo.messages)).toEqual([[0, 255]]);
    expect((await waiting).status).toBe("ok");

    await kernel.client.request("comm_close", { comm_id });
    expect([await value("comm.close(); closed"), await list("echo")]).toEqual(["1", {}]);
  });

  test("opened by the front end are answered, or closed if nobody listens", async () => {
    await value('host.onCommOpen("known", (comm, { data }) => comm.send({ data }))');
    const open = async (target_name: string) =>
      typesOf(
        (await kernel.client.request("comm_open", { comm_id: target_name, target_name })).messages,
      );
    expect(await open("known")).toEqual(["status", "comm_msg", "status"]);
    expect(await open("unknown")).toEqual(["status", "comm_close", "status"]);
  });
});

test("a cell's holdings are released before it runs again, and when it is deleted", async () => {
  await value("const log: string[] = []");
  const hold = (name: string) => `log.push("run ${name}");
    host.onCellReleased(async () => { await sleep(20); log.push("release ${name}") });
    host.onCellReleased(() => log.push("undone"))();`;
  await value(hold("a"), { cellId: "a" });
  await value(hold("b"), { cellId: "b" });
  await value(hold("a"), { cellId: "a" });
  expect(await value("log.join()", { deletedCells: ["b"] })).toBe(
    "'run a,run b,release a,run a,release b'",
  );
});

test("forged, replayed and malformed messages are dropped", async () => {
  await value("let runs = 0");
  const { connection } = kernel.client;
  const wire = new Wire(connection);
  const draft = { type: "execute_request", content: JSON.stringify({ code: "runs++" }) };
  const sound = wire.encode(draft);
  const socket = new Dealer({ linger: 0 });
  socket.connect(addressOf(connection, "shell"));
  const sent = [
    sound,
    sound,
    new Wire({ ...connection, key: "another" }).encode(draft),
    sound.slice(0, 3),
    ["noise"],
    wire.encode({ ...draft, content: "{" }),
    wire.encode({ ...draft, type: "unheard_of_request" }),
    wire.encode({ type: "comm_msg", content: '{"comm_id":[]}' }),
    wire.encode({ ...draft, content: '{"code":5}' }),
  ];
  for (const frames of sent) await socket.send(frames);
  const replies = [wire.decode(await socket.receive()), wire.decode(await socket.receive())];
  socket.close();
  expect(replies).toMatchObject([{ content: { status: "ok" } }, { content: { status: "error" } }]);
  expect(await value("runs")).toBe("1");
});

describe("an interrupt", () => {
  /** Runs a cell until it prints, and interrupts it. */
  async function interrupted(code: string, interrupt = () => void kernel.client.interrupt()) {
    let sent = false;
    const onMessage = ({ header }: Message) => {
      if (sent || header.msg_type !== "stream") return;
      sent = true;
      interrupt();
    };
    const onInput = () => new Promise<string>(() => {});
    const { reply } = await run(code, { onMessage, onInput });
    expect(reply).toMatchObject({ status: "error", ename: "Interrupted" });
  }

  // Each prints once nothing can keep it from getting stuck.
  const GO = 'console.log("started");';
  const stuckIn = (schedule: string) =>
    `await new Promise(() => { ${schedule}(() => { ${GO} for (;;); }) })`;
  const ENDLESS = {
    "a busy loop": `${GO} for (;;);`,
    "a busy loop after an await": `await sleep(1); ${GO} for (;;);`,
    "a loop of promises": `${GO} for (;;) await 1;`,
    "a busy timer": stuckIn("setTimeout"),
    "a promise that never settles": `${GO} await new Promise(() => {})`,
    "a busy immediate behind another": `setImmediate(() => {}); ${stuckIn("setImmediate")}`,
    "a loop that catches everything": `for (;;) try { for (;;) ${GO} } catch {}`,
    "a regular expression": `${GO} /(a+)+b/.test("a".repeat(99))`,
    "a prompt": `${GO} prompt()`,
    "a child process": `${GO}
      require("child_process").execFileSync(process.execPath, ["-e", "setInterval(() => {}, 99)"])`,
  };

  test.each(Object.entries(ENDLESS))("stops %s, and keeps the variables", async (name, code) => {
    await interrupted(`const kept = "${name}"; ${code}`);
    expect(await value("await sleep(1); kept")).toBe(`'${name}'`);
  });

  test.skipIf(process.platform === "win32")("comes by signal too, again and again", async () => {
    for (const code of Object.values(ENDLESS).slice(0, 5)) {
      await interrupted(code, () => void kernel.client.process.kill("SIGINT"));
    }
  });

  // Such a loop spends much of its time between two async contexts, so some stops land there.
  test.each(["Promise.resolve().then", "process.nextTick"])(
    "may land anywhere in a loop of %s",
    async (schedule) => {
      for (let round = 0; round < 15; round++) {
        await interrupted(`${GO}
          await new Promise(() => { const again = (): void => void ${schedule}(again); again() })`);
      }
      expect(await value("await sleep(1); 1")).toBe("1");
    },
  );

  test("leaves the other immediates to run, in Node's order, and is no uncaught error", async () => {
    await interrupted(`
      const ran: string[] = [];
      process.once("uncaughtExceptionMonitor", () => ran.push("uncaught"));
      setImmediate(() => { ${GO} for (;;); });
      setImmediate((name) => {
        Promise.resolve().then(() => ran.push("promise"));
        process.nextTick(() => ran.push("tick"));
        ran.push(name);
      }, "first");
      clearImmediate(setImmediate(() => ran.push("cleared")));
      require("util").promisify(setImmediate)().then(() => ran.push("last"));
      await new Promise(() => {});`);
    await eventually(() => value("ran.join()")).toBe("'first,tick,promise,last'");
  });

  test("ends a loop that waits, runs its `finally`, and tells the library", async () => {
    await interrupted(`
      let [turns, cleaned, told] = [0, false, 0];
      host.onInterrupt(() => told++);
      console.log("started");
      try { for (;; turns++) await sleep(5) } finally { cleaned = true }`);
    await eventually(() => value("cleaned")).toBe("true");
    expect(await value("const then = turns; await sleep(50); [turns - then, told]")).toBe(
      "[ 0, 1 ]",
    );
  });

  test("breaks into a native call", async () => {
    await value(`
      import { median } from "graticule";
      const [noise, into] = [0, 1].map(() => createImage({ width: 3000, height: 3000, depth: "f32" }));
      noise.data.forEach((_, i, data) => { data[i] = Math.random() });
      let thrown: string;`);
    // On a starved machine the cell can be stopped by force before its catch runs.
    await eventually(async () => {
      await interrupted(`console.log("started");
        try { for (;;) median(noise, { size: 101, into }) } catch (error) { thrown = error.code; throw error }`);
      return value("thrown");
    }).toBe("'GRATICULE_INTERRUPTED'");
  });

  test("with nothing running harms nothing", async () => {
    await kernel.client.interrupt();
    expect(await value("1")).toBe("1");
  });

  test("is not needed for the heartbeat", async () => {
    const socket = new Request({ linger: 0 });
    socket.connect(addressOf(kernel.client.connection, "hb"));
    let echo = "";
    await interrupted('console.log("started"); for (;;);', async () => {
      await socket.send("ping");
      echo = String(await socket.receive());
      await kernel.client.interrupt();
    });
    socket.close();
    expect(echo).toBe("ping");
  });
});
