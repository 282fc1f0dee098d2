import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { inspect } from "node:util";
import { afterAll, describe, expect, test } from "vitest";
import { startKernel } from "../../kernel/client/index.js";
import { Decoder } from "../../src/camera/ffmpeg/decoder.js";
import { inputOf } from "../../src/camera/ffmpeg/inputs.js";
import { requireFfmpeg } from "../../src/camera/ffmpeg/program.js";
import { redact } from "../../src/camera/secrets.js";
import { type Frame, live, openCamera } from "../../src/index.js";
import { catchNotices, lacksFfmpeg } from "./needs.js";
import { rtspServer } from "./rtsp-server.js";

const PASSWORD = "s3cr@t/#x";
const PATIENCE = { timeout: 60_000 };
const notices = catchNotices();

const sentAt = ({ data }: Frame): number => Number(Buffer.from(data.slice(0, 13)).toString());
const refusal = (work: Promise<unknown>) =>
  work.then(
    () => expect.fail(),
    (error) => inspect(error),
  );

describe.skipIf(lacksFfmpeg())("RTSP through FFmpeg", async () => {
  const server = await rtspServer(`admin:${PASSWORD}`);
  const address = `rtsp://admin:${PASSWORD}@127.0.0.1:${server.port}/main`;
  const connections = () => expect.poll(() => server.clients.size, PATIENCE);
  afterAll(server.close);

  test("streams in order, reconnects, and is replaced when opened again", async () => {
    const camera = await openCamera(address, { timeout: 60 });
    expect(inspect(camera) + JSON.stringify(camera)).not.toContain("s3cr");
    const ring = await camera.ring(5000);
    const frames = await camera.sequence(10);
    expect(frames.map(({ number }) => number - frames[0].number)).toEqual([...frames.keys()]);
    expect(frames.map(sentAt)).toEqual(frames.map(sentAt).sort());

    expect(notices()).toBe("");
    const cut = Date.now();
    server.hangUp();
    await expect.poll(() => camera.losses.disconnections, PATIENCE).toBe(1);
    expect(notices()).toMatch(/admin:\*\*\*@.*being opened again, and frames are lost until then/);
    expect(notices()).not.toContain("s3cr");
    let last = -1;
    for await (const frame of ring) {
      expect(frame.number).toBeGreaterThan(last);
      last = frame.number;
      if (sentAt(frame) > cut) break;
    }

    const second = await openCamera(address, { timeout: 60 });
    await expect(camera.snap()).rejects.toThrow("it was opened again");
    await connections().toBe(1);
    await second.close();
    await connections().toBe(0);
  });

  test("a silent camera and a wrong password are errors that hold no password", async () => {
    const wrong = await refusal(openCamera(address.replace("#x", "y"), { timeout: 60 }));
    expect(wrong).toMatch(/admin:\*\*\*@.*401/);
    expect(wrong).not.toContain("s3cr");
    server.state.isSilent = true;
    const silent = await refusal(openCamera(address, { timeout: 1 }));
    server.state.isSilent = false;
    expect(silent).toContain("no frame for 1 s");
    expect(silent).not.toContain("s3cr");
    await connections().toBe(0);
  });

  test("in a kernel, a rerun, an interrupt and a shutdown each release it", async () => {
    const kernel = await startKernel({ env: { CAMERA: address } });
    const opening = `import { openCamera } from "graticule";
      const camera = await openCamera(process.env.CAMERA, { timeout: 60 }); camera`;
    try {
      for (const _ of [1, 2]) {
        const { status, outputs } = await kernel.execute(opening, { cellId: "open" });
        expect([status, JSON.stringify(outputs).includes("s3cr")]).toEqual(["ok", false]);
        await connections().toBe(1);
      }
      const onMessage = ({ header }: { header: { msg_type: string } }) =>
        void (header.msg_type === "stream" && kernel.interrupt());
      const loop =
        "for await (const f of camera) if (!globalThis.said) console.log(globalThis.said = 1)";
      expect((await kernel.execute(`// @ts-nocheck\n${loop}`, { onMessage })).status).toBe("error");
      await connections().toBe(0);
      expect((await kernel.execute("await camera.snap()")).status).toBe("ok");
    } finally {
      await kernel.shutdown();
    }
    await connections().toBe(0);
  });

  test("a webcam that is not there gives FFmpeg's reason", async () => {
    await expect(openCamera("webcam:/no/such/device")).rejects.toThrow(/FFmpeg stopped/);
  });
});

test.skipIf(lacksFfmpeg())(
  "an H.265 stream that is joined midway gives no grey frame",
  async () => {
    const source = ["-f", "lavfi", "-i", "color=white:size=64x64:duration=4"];
    const codec = ["-c:v", "libx265", "-x265-params", "keyint=50:bframes=0:log-level=0"];
    const film = execFileSync("ffmpeg", ["-v", "error", ...source, ...codec, "-f", "mpegts", "-"]);
    // FFmpeg throws away what it reads while it probes, and so the first key frame.
    const http = createServer((_, response) => void response.write(film)).listen(0, "127.0.0.1");
    await once(http, "listening");
    const place = `http://127.0.0.1:${(http.address() as AddressInfo).port}/`;
    const input = inputOf({ type: "stream", place }, { timeout: 60 }, await requireFfmpeg());
    const decoder = new Decoder(input, "Mono8", () => undefined);
    const first = await decoder.next().finally(() => decoder.kill());
    http.close();
    expect(first?.bytes[0]).toBeGreaterThan(250);
  },
);

test("no form of address shows its password", async () => {
  expect(redact("http://cam/video?user=a&pwd=s3cr_t&x=1")).toBe(
    "http://cam/video?user=a&pwd=***&x=1",
  );
  for (const address of ["rtps://admin:s3cr*t@cam/1", "admin:s3cret@cam", "gige:me:s3cret@cam"]) {
    expect(await refusal(openCamera(address))).not.toContain("s3cr");
  }
  const mistaken = async () => live("rtsp://admin:s3cret@cam" as never);
  expect(await refusal(mistaken())).not.toContain("s3cr");
});
