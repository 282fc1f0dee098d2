// Run by aravis.test.ts, in a network namespace.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, describe, test } from "node:test";
import { type Camera, type CameraSettings, rect } from "../../src/index.js";
import { open, plugIn, replace, unplug, until, using } from "./fake-camera.js";
import { genicam } from "./genicam.js";

const folder = mkdtempSync(join(tmpdir(), "graticule-"));
after(async () => {
  await unplug();
  rmSync(folder, { recursive: true });
});

function described(options?: Parameters<typeof genicam>[0]): string[] {
  const path = join(folder, "camera.xml");
  writeFileSync(path, genicam(options));
  return ["-g", path];
}

/** Every feature's value, those of triggers once for each kind. */
async function stateOf(camera: Camera): Promise<Record<string, unknown>> {
  const selected = await camera.getFeature("TriggerSelector");
  const state: Record<string, unknown> = { selected };
  for (const kind of ["FrameStart", "AcquisitionStart", "ExposureEnd"]) {
    await camera.setFeature("TriggerSelector", kind);
    for (const { name, value } of await camera.features()) {
      state[name.startsWith("Trigger") ? `${kind} ${name}` : name] = value;
    }
  }
  await camera.setFeature("TriggerSelector", selected);
  return state;
}

async function setUpTriggers(camera: Camera): Promise<void> {
  await camera.setFeature("TriggerActivation", "FallingEdge");
  for (const kind of ["ExposureEnd", "AcquisitionStart"]) {
    await camera.setFeature("TriggerSelector", kind);
    await camera.setFeature("TriggerSource", "Line1");
    await camera.setFeature("TriggerMode", "On");
  }
}

for (const locksRate of [false, true]) {
  test(`a setting changes nothing else${locksRate ? ", where a trigger locks the rate" : ""}`, async () => {
    await replace(...described({ locksRate }));
    await using(open({ trigger: "Line0" }), async (camera, notices) => {
      await setUpTriggers(camera);
      const steps: [CameraSettings, object][] = [
        [{ frameRate: 40 }, { AcquisitionFrameRate: 40, AcquisitionFrameRateEnable: true }],
        [{ trigger: "Line1" }, { "FrameStart TriggerSource": "Line1" }],
        [{ exposure: 2000 }, { ExposureTime: 2000 }],
        [{ gain: -3 }, { Gain: -3 }],
        [{ crop: rect(2, 0, 64, 64) }, { OffsetX: 2, Width: 64 }],
        [{ pixelFormat: "YCbCr422_8" }, { PixelFormat: "YCbCr422_8" }],
        [{ trigger: "off" }, { "FrameStart TriggerMode": "Off" }],
        [
          { trigger: "software" },
          { "FrameStart TriggerMode": "On", "FrameStart TriggerSource": "Software" },
        ],
      ];
      let expected = await stateOf(camera);
      assert.equal(expected["FrameStart TriggerActivation"], "FallingEdge");
      // It is the frame's trigger, though another is selected.
      assert.equal(camera.settings.trigger, "Line0");
      for (const [settings, changes] of steps) {
        await camera.configure(settings);
        expected = { ...expected, ...changes };
        assert.deepEqual(await stateOf(camera), expected, JSON.stringify(settings));
      }
      assert.equal(String(await camera.snap()), "64x64 rgb u8 image");
      assert.deepEqual(await stateOf(camera), expected);
      assert.match(notices(), /AcquisitionStart trigger is on, so frames wait for Line1/);
      assert.match(notices(), /ignore triggers beyond 40 a second.*AcquisitionFrameRateEnable/);
    });
  });
}

test("refused settings leave the camera as it was, and those that it bends are told", async () => {
  await replace(...described());
  await using(open(), async (camera, notices) => {
    await camera.setFeature("ExposureAuto", "Continuous");
    const before = await stateOf(camera);
    const good = { crop: rect(4, 4, 8, 8), exposure: 500, gain: 2, frameRate: 10 };
    for (const bad of [{ exposure: 2e6 }, { frameRate: 900 }, { trigger: "Line9" }]) {
      await assert.rejects(camera.configure({ ...good, ...bad }), RangeError);
      assert.deepEqual(await stateOf(camera), before);
    }
    await camera.configure({ exposure: 1000.4, frameRate: 30 });
    assert.equal(notices(), "");
    await camera.configure({ gain: 2.5, exposure: 100_000, frameRate: 50 });
    assert.match(notices(), /gain is [23], not 2.5 as asked/);
    assert.match(notices(), /exposure allows only 10 frames a second/);
    await camera.setFeature("Gain", 1.5);
    assert.match(notices(), /Gain is [12], not 1.5 as asked/);
  });
});

test("after a power cut it has its edge, its triggers and its user set again", async () => {
  await replace(...described());
  await using(open({ trigger: "Line0", exposure: 500 }), async (camera, notices) => {
    await camera.execute("UserSetLoad");
    await setUpTriggers(camera);
    await camera.configure({ frameRate: 40 });
    const before = await stateOf(camera);
    assert.equal(before.ExposureTime, 1234);
    await camera.start();
    await unplug();
    await until(() => camera.state === "reconnecting");
    plugIn(...described(), "-s", "S2");
    await until(() => camera.state === "streaming");
    assert.deepEqual(await stateOf(camera), { ...before, DeviceID: "S2" });
    assert.equal(camera.losses.disconnections, 1);
    assert.match(notices(), /stopped answering.*frames are lost until then/);
    assert.match(notices(), /another camera now answers: its serial number is S2, not S1/);
  });
});

describe("lost packets", () => {
  test("are counted, leave gaps, and name the remedy", async () => {
    // A frame has 7 packets, so about 3 in 10 lack one.
    await replace("-r", "50");
    await using(open({ frameRate: 100 }), async (camera, notices) => {
      const ring = await camera.ring(5000);
      await until(() => camera.losses.incomplete >= 10);
      ring.stop();
      const numbers: number[] = [];
      for await (const { number } of ring) numbers.push(number);
      const { incomplete, missing } = camera.losses;
      assert.ok(ring.lost >= 10 && ring.lost <= incomplete + missing, `${ring.lost} were lost`);
      assert.equal(new Set(numbers).size, numbers.length);
      assert.match(notices(), /incomplete \(packets were lost\).*GevSCPD.*GevSCPSPacketSize/);
      assert.equal(notices().match(/incomplete/g)?.length, 1);
      assert.match(String(camera), /\d+ incomplete frames/);
    });
  });

  test("do not look like waiting for a trigger", async () => {
    // No frame of 200 packets survives the loss of a third.
    await replace("-r", "333");
    await using(open({ trigger: "software", crop: rect(0, 0, 512, 512) }), async (camera) => {
      await assert.rejects(camera.snap(), /frame was lost: it arrived incomplete.*GevSCPD/);
      const ring = await camera.ring(4);
      await camera.trigger();
      await until(() => ring.lost === 1);
      await assert.rejects(ring.next({ timeout: 0.1 }), /did send one, but it arrived incomplete/);
      assert.equal(camera.losses.incomplete, 2);
    });
  });
});
