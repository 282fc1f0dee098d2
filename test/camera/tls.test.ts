import { execFileSync } from "node:child_process";
import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:https";
import type { AddressInfo } from "node:net";
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { createImage, openCamera, writeImage } from "../../src/index.js";
import { workFolder } from "../support/folder.js";
import { findProgram, lacks } from "../support/needs.js";
import { fakeFfmpeg, lacksFfmpeg } from "./needs.js";
import { rtspServer } from "./rtsp-server.js";

const work = workFolder();
const timeout = 60;
afterEach(() => vi.unstubAllEnvs());

/** As cameras make them, it names no address unless told to. */
function makeCertificate(name: string, ...more: string[]) {
  const key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes"];
  const files = ["-keyout", work.path(`${name}.key`), "-out", work.path(`${name}.pem`)];
  const args = ["req", "-x509", ...key, ...files, "-subj", `/CN=${name}`, ...more];
  execFileSync("openssl", args, { stdio: "ignore" });
  const cert = work.read(`${name}.pem`);
  return { key: work.read(`${name}.key`), cert, parsed: new X509Certificate(cert) };
}

async function widthThrough(address: string, certificate: string): Promise<number> {
  const camera = await openCamera(address, { certificate, timeout });
  return (await camera.snap().finally(() => camera.close())).width;
}

const isMissing = lacksFfmpeg() || lacks(findProgram("openssl"), "OpenSSL", "install openssl");

describe.skipIf(isMissing)("a camera with a certificate of its own", () => {
  let own: ReturnType<typeof makeCertificate>;
  let server: Awaited<ReturnType<typeof rtspServer>>;
  let address: string;
  beforeAll(async () => {
    own = makeCertificate("camera");
    server = await rtspServer("admin:s3cr@t", own);
    address = `rtsps://admin:s3cr@t@127.0.0.1:${server.port}/main`;
  });
  afterAll(() => server.close());

  test("is trusted by its fingerprint or its file", async () => {
    writeFileSync(work.path("camera.cer"), own.parsed.raw);
    const plain = own.parsed.fingerprint256.replaceAll(":", "").toLowerCase();
    for (const certificate of [plain, work.path("camera.pem"), work.path("camera.cer")]) {
      expect(await widthThrough(address, certificate)).toBe(32);
    }
    await expect.poll(() => server.clients.size, { timeout: 60_000 }).toBe(0);
  });

  test("is sent nothing if another certificate is the trusted one", async () => {
    const other = makeCertificate("other");
    server.state.requests = 0;
    for (const certificate of [other.parsed.fingerprint256, work.path("other.pem")]) {
      await expect(widthThrough(address, certificate)).rejects.toThrow(
        new RegExp(`admin:\\*+@.*another TLS certificate.*"${own.parsed.fingerprint256}"`),
      );
    }
    expect(server.state.requests).toBe(0);
  });

  test.skipIf(process.platform === "win32")("is named when FFmpeg refuses it", async () => {
    // All that FFmpeg 9 leaves to go by. The stand-in is a shell script.
    const script = 'echo "[error] Error opening input: Input/output error" >&2; exit 1';
    vi.stubEnv("GRATICULE_FFMPEG", fakeFfmpeg(work.path("ffmpeg"), script));
    await expect(openCamera(address, { timeout })).rejects.toThrow(
      new RegExp(`certificate is self-signed.*certificate: "${own.parsed.fingerprint256}"`),
    );
  });

  test("is not blamed for a wrong password, and a bad option is refused", async () => {
    const { fingerprint256 } = own.parsed;
    await expect(widthThrough(address.replace("s3", ""), fingerprint256)).rejects.toThrow(/401/);
    await expect(widthThrough(address, "AB:CD")).rejects.toThrow("must be a SHA-256 fingerprint");
    await expect(widthThrough(address.replace("rtsps", "rtsp"), fingerprint256)).rejects.toThrow(
      "needs an address that begins with rtsps:",
    );
  });

  test("over HTTPS is trusted through the authority that signed it", async () => {
    makeCertificate("plant");
    const signing = ["-CA", work.path("plant.pem"), "-CAkey", work.path("plant.key")];
    const signed = makeCertificate("signed", ...signing, "-addext", "subjectAltName=IP:127.0.0.1");
    await writeImage(work.path("frame.jpg"), createImage({ width: 48, height: 16 }));
    const jpeg = readFileSync(work.path("frame.jpg"));
    const hosts = new Set<string | undefined>();
    const https = createServer(signed, (request, response) => {
      hosts.add(request.headers.host);
      response.setHeader("Content-Type", "multipart/x-mixed-replace;boundary=next");
      const head = `--next\r\nContent-Type: image/jpeg\r\nContent-Length: ${jpeg.length}\r\n\r\n`;
      const part = Buffer.concat([Buffer.from(head), jpeg, Buffer.from("\r\n")]);
      const timer = setInterval(() => response.write(part), 10);
      response.on("close", () => clearInterval(timer));
    }).listen(0, "127.0.0.1");
    await once(https, "listening");
    const host = `127.0.0.1:${(https.address() as AddressInfo).port}`;
    vi.stubEnv("http_proxy", `http://127.0.0.1:${server.port}`);
    vi.stubEnv("no_proxy", "");
    try {
      expect(await widthThrough(`https://${host}/video`, work.path("plant.pem"))).toBe(48);
      expect([...hosts]).toEqual([host]);
    } finally {
      https.close();
    }
  });
});
