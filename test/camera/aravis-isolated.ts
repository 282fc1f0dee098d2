// Run by aravis.test.ts, in a network namespace.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { after, before, test } from "node:test";
import { histogram, openCamera, rect } from "../../src/index.js";
import { graticule, runProgram } from "../support/notebooks.js";
import { block } from "./busy.js";
import { ADDRESS, open, plugIn, replace, SMALL, unplug, until, using } from "./fake-camera.js";

before(() => replace());
after(unplug);

test("discovery lists it, and its id opens it", async () => {
  assert.match((await graticule(["cameras"])).stdout, /^gige:127\.0\.0\.1 +Aravis Fake S1$/m);
  await using(openCamera("aravis:Aravis-Fake-S1", SMALL), async (camera) => {
    assert.equal((await camera.snap()).width, 96);
  });
  await assert.rejects(openCamera("aravis:Maker-Model-1"), /not found.*udev rule/);
});

test("its socket has a large buffer before any frame, and frames have its own time", () =>
  using(open({ trigger: "software" }), async (camera) => {
    const ring = await camera.ring(2);
    const sockets = execFileSync("ss", ["-uamn"], { encoding: "utf8" });
    const largest = Math.max(
      ...[...sockets.matchAll(/\brb(\d+)/g)].map(([, size]) => Number(size)),
    );
    const limit = Number(process.env.RMEM_MAX);
    assert.equal(largest, 2 * Math.min(limit, 32 * 2 ** 20));
    const asked = Date.now();
    await camera.trigger();
    const { timestamp, deviceTimestamp = NaN } = (await ring.next()) ?? assert.fail();
    // Its clock is this computer's, and it stamps a frame before it sends it.
    assert.ok(asked <= deviceTimestamp && deviceTimestamp < timestamp);
    await camera.configure({ trigger: "off" });
  }));

test("exposure, gain, frame rate, crop and format reach the camera", () =>
  using(
    open({ exposure: 10_000, gain: 0, frameRate: 50, crop: rect(11, 7, 255, 33) }),
    async (camera) => {
      assert.equal(camera.name, "Aravis Fake");
      const bright = await camera.snap();
      assert.equal(String(bright), "255x33 gray u8 image");
      // The sensor sends only the crop, from an even offset.
      assert.deepEqual(
        [await camera.getFeature("OffsetX"), await camera.getFeature("Height")],
        [10, 34],
      );
      await camera.start();
      assert.equal((await camera.configure({ exposure: 5000 })).exposure, 5000);
      // Its picture is a ramp of period 255, times 1 + log10(exposure / 10000).
      const ratio = histogram(await camera.snap()).mean / histogram(bright).mean;
      assert.ok(Math.abs(ratio - 1 - Math.log10(0.5)) < 0.01, `the ratio is ${ratio}`);
      for (const [pixelFormat, kind] of [
        ["Mono16", "gray u16"],
        ["RGB8", "rgb u8"],
        ["BayerRG8", "rgb u8"],
        ["Mono8", "gray u8"],
      ]) {
        await camera.configure({ pixelFormat, crop: SMALL.crop });
        assert.equal(String(await camera.snap()), `96x64 ${kind} image`);
      }
    },
  ));

test("features are read and set by name, and bad ones name the remedy", () =>
  using(open(), async (camera) => {
    await camera.setFeature("TestBoolean", true);
    await camera.setFeature("GainAuto", "Once");
    assert.equal(await camera.getFeature("TestBoolean"), true);
    const features = await camera.features();
    assert.ok(features.some(({ name, value }) => name === "DeviceModelName" && value === "Fake"));
    await assert.rejects(camera.getFeature("PixelFormt"), /did you mean "PixelFormat"/);
    await assert.rejects(camera.setFeature("GainAuto", "Yes"), /takes .*Once/);
    await assert.rejects(camera.setFeature("SensorWidth", 5), /read-only/);
    await assert.rejects(camera.configure({ exposure: 1e9 }), /exposure must be from/);
    await assert.rejects(camera.configure({ pixelFormat: "Mono12p" }), /choose from .*Mono16/);
    await assert.rejects(camera.configure({ crop: rect(0, 0, 5000, 5) }), /outside its 2048x2048/);
    await assert.rejects(camera.configure({ trigger: "Line7" }), /one of off, .*Line0/);
    assert.equal((await camera.snap()).width, 96);
  }));

test("a trigger gives one frame, and none comes without", () =>
  using(open({ trigger: "software" }), async (camera) => {
    assert.equal((await camera.snap()).number, 0);
    const ring = await camera.ring(4);
    await assert.rejects(ring.next({ timeout: 0.5 }), /waiting for trigger\(\)/);
    for (const fire of [() => camera.trigger(), () => camera.execute("TriggerSoftware")]) {
      await fire();
      assert.ok(await ring.next());
    }
    assert.equal((await camera.configure({ trigger: "Line0", frameRate: 40 })).trigger, "Line0");
    await assert.rejects(ring.next({ timeout: 0.5 }), /trigger on Line0/);
    await camera.configure({ trigger: "off" });
    assert.ok(await ring.next());
  }));

test("a ring keeps frames while this thread is busy, and a snap is fresh", () =>
  using(open({ frameRate: 50, trigger: "off" }), async (camera) => {
    const [large, small] = [await camera.ring(5000), await camera.ring(2)];
    const first = await large.next();
    block(600);
    await until(() => small.lost > 0);
    const asked = Date.now();
    assert.ok((await camera.snap()).timestamp >= asked);
    let count = 1;
    for await (const frame of large) {
      assert.equal(frame.number, (first?.number ?? NaN) + count++ + large.lost);
      if (frame.timestamp > asked) break;
    }
    assert.equal(large.lost, camera.losses.incomplete + camera.losses.missing);
  }));

test("another program is told that it is busy, and gets it as soon as a script ends", async () => {
  const script = `import { openCamera } from "graticule";
    await (await openCamera("${ADDRESS}", { timeout: Number(process.argv[1]) })).start();`;
  const run = (timeout: string) =>
    runProgram(process.execPath, ["--input-type=module", "-e", script, timeout]);
  await using(open(), async () =>
    assert.match((await run("0.5")).stderr, /another program is using it/),
  );
  assert.equal((await run("60")).status, 0);
  await (await open({ timeout: 0.1 })).close();
});

test("killed midway, it reconnects with its settings", () =>
  using(open({ exposure: 7000 }), async (camera) => {
    await camera.setFeature("GainRaw", 3);
    const ring = await camera.ring(1);
    const last = await ring.next();
    await camera.grab({ newest: true });
    await unplug();
    await until(() => camera.state === "reconnecting");
    await assert.rejects(camera.snap({ timeout: 0.2 }), /no frame came.*reconnecting/);
    await assert.rejects(camera.grab({ newest: true, timeout: 0.2 }), /reconnecting/);
    const back = Date.now();
    plugIn();
    let frame = await ring.next();
    while (frame && frame.timestamp < back) frame = await ring.next();
    assert.ok(frame && last && frame.number > last.number && frame.width === 96);
    assert.deepEqual([camera.state, camera.settings.exposure], ["streaming", 7000]);
    assert.equal(await camera.getFeature("GainRaw"), 3);
  }));

test("an address where nothing answers is an error", async () => {
  await unplug();
  await assert.rejects(open(), /does not answer/);
  await assert.rejects(openCamera("gige:192.0.2.1"), /no route/);
});
