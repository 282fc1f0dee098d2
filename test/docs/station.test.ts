// The production tutorial as an exported script, with pymodbus as its PLC.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { csvParse } from "d3-dsv";
import Modbus from "modbus-serial";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { locateEnvironment } from "../../kernel/python/environment.js";
import { packageRoot } from "../../kernel/setup/package.js";
import { workFolder } from "../support/folder.js";
import { eventually } from "../support/kernel.js";
import { lacksPython } from "../support/oracle.js";
import { PEER_PACKAGES } from "../support/packages.js";
import { readPage } from "./pages.js";

const work = workFolder();
const children: ChildProcess[] = [];
/** What the PLC was told: part, verdict and product. */
const told: number[][] = [];
let plc: ChildProcess;
let port: number;

const link = (name: string, target: string) =>
  symlinkSync(target, work.path("node_modules", name), "junction");
const log = () => csvParse(work.read("bracket-results/log.csv").slice(1));
const pictures = () =>
  readdirSync(work.path("bracket-results")).filter((name) => name.startsWith("reject"));

function start() {
  const child = spawn(process.execPath, ["station.mjs"], { cwd: work.root });
  children.push(child);
  let errors = "";
  child.stderr.on("data", (text) => {
    errors += text;
  });
  const ended = once(child, "close").then(([status]) => ({ status, errors }));
  async function untilTold(isEnough: () => boolean): Promise<void> {
    await eventually(() => isEnough() || child.exitCode !== null).toBe(true);
    expect(child.exitCode, errors).toBeNull();
  }
  return { child, ended, untilTold };
}

async function askForProduct(product: number): Promise<void> {
  const client = new Modbus();
  await client.connectTCP("127.0.0.1", { port });
  await client.writeRegister(0, product);
  await new Promise((closed) => client.close(closed));
}

function expectAllToldIsLogged(): void {
  const logged = log().map(({ part, verdict, product }) => [
    +part,
    verdict === "pass" ? 1 : 2,
    +product,
  ]);
  expect(logged).toEqual(expect.arrayContaining(told));
  expect(told.map(([part]) => part)).toEqual(told.map((_, index) => index + 1));
}

describe.skipIf(lacksPython())("the station", () => {
  beforeAll(async () => {
    const { python } = locateEnvironment("peers", PEER_PACKAGES);
    plc = spawn(python, [join(packageRoot, "test", "docs", "plc.py")]);
    children.push(plc);
    const lines = createInterface(plc.stdout);
    port = Number((await once(lines, "line"))[0]);
    lines.on("line", (line) => told.push(JSON.parse(line).slice(1)));

    mkdirSync(work.path("node_modules"));
    link("graticule", packageRoot);
    work.write("station.ipynb", readPage("notebooks/12-production.ipynb"));
    const parameters = { plcHost: "127.0.0.1", plcPort: port, partCount: 0 };
    const flags = Object.entries(parameters).flatMap(([name, value]) => ["-p", name, `${value}`]);
    const { status, stderr } = await work.graticule(
      "export",
      "station.ipynb",
      "--to=script",
      ...flags,
    );
    expect(status, stderr).toBe(0);
  });
  afterAll(() => {
    for (const child of children) child.kill("SIGKILL");
  });

  test("does not run without the driver of the PLC that it is to have", async () => {
    const { status, errors } = await start().ended;
    expect(errors).toContain("npm install modbus-serial");
    expect(status).toBe(1);
    link("modbus-serial", join(packageRoot, "node_modules", "modbus-serial"));
  });

  test("keeps its log and its rejects through a kill and a restart", async () => {
    const first = start();
    await first.untilTold(() => told.some(([, verdict]) => verdict === 2));
    first.child.kill("SIGKILL");
    await first.ended;
    expectAllToldIsLogged();
    const before = work.read("bracket-results/log.csv");
    const kept = pictures().map(
      (name) => [name, readFileSync(work.path("bracket-results", name))] as const,
    );

    // The simulated belt starts again, so the same frames are rejected again.
    const rejects = () => told.filter(([, verdict]) => verdict === 2).length;
    const rejectsBefore = rejects();
    const second = start();
    await second.untilTold(() => rejects() > rejectsBefore + 1);
    second.child.kill("SIGTERM");
    const { status, errors } = await second.ended;
    // Windows has no SIGTERM that a program could answer.
    if (process.platform !== "win32") expect([status, errors]).toEqual([0, ""]);

    expect(work.read("bracket-results/log.csv").startsWith(before)).toBe(true);
    expectAllToldIsLogged();
    for (const [name, bytes] of kept) {
      expect(readFileSync(work.path("bracket-results", name)).equals(bytes)).toBe(true);
    }
    const named = log().flatMap(({ picture }) => picture || []);
    expect(new Set(named).size).toBe(named.length);
    expect(pictures()).toEqual(expect.arrayContaining(named));
  });

  test("changes to the product that the PLC asks for, and stops at one that it cannot inspect", async () => {
    const values = { holes: { level: 110 }, limits: { nominalMm: 53, toleranceMm: 0.25 } };
    work.write(
      "station/product-3.recipe.json",
      JSON.stringify({ format: "graticule-recipe", version: 1, values }),
    );
    const toldBefore = told.length;
    const station = start();
    await station.untilTold(() => told.length > toldBefore);
    await askForProduct(3);
    await station.untilTold(() => told.filter(([, , product]) => product === 3).length >= 3);
    await askForProduct(4);
    const { status, errors } = await station.ended;
    expect(errors).toContain("product-4.recipe.json");
    expect(status).toBe(1);
    for (const { product, verdict, spacingMm } of log()) {
      const nominal = product === "3" ? 53 : 52;
      expect(verdict === "spacing").toBe(Math.abs(Number(spacingMm) - nominal) > 0.25);
    }
    expectAllToldIsLogged();
  });

  test("ends with an error when the PLC is gone", async () => {
    await askForProduct(1);
    const toldBefore = told.length;
    const station = start();
    await station.untilTold(() => told.length > toldBefore);
    plc.kill("SIGKILL");
    const { status, errors } = await station.ended;
    expect(errors).toContain(`The PLC at 127.0.0.1:${port}`);
    expect(status).toBe(1);
  });
});
