// Trusting one camera's certificate. FFmpeg cannot be left to do it: its older versions check nothing
// for RTSP, on Windows it ignores a file of certificates, and a camera's seldom names its address.
// So the TLS connection is made here, and FFmpeg reads through a relay on loopback.
import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { type AddressInfo, createServer, isIP, type Socket } from "node:net";
import { connect, type TLSSocket } from "node:tls";
import { resolvePath } from "../../io/paths.js";
import { withEscapedPassword } from "../secrets.js";
import { messageOf } from "../waiting.js";

const PORTS: Readonly<Record<string, number>> = { "rtsps:": 322, "https:": 443 };
const PROBE_MS = 5000;

/** The certificates that a user trusts. */
export interface Trust {
  /** SHA-256, as "AB:CD:…". */
  readonly fingerprints: readonly string[];
  /** The same as PEM, if they came from a file. These may also have signed the camera's. */
  readonly authorities?: readonly string[];
}

export const usesTls = (address: string): boolean => /^(rtsps|https):/i.test(address);

/** Reads the option `certificate`. */
export async function trustOf(certificate: string): Promise<Trust> {
  const digits = certificate.replace(/^sha-?256( fingerprint)?[:=]/i, "").replace(/[:\s]/g, "");
  if (/^[\da-f]{64}$/i.test(digits)) {
    return { fingerprints: [digits.toUpperCase().replace(/..(?!$)/g, "$&:")] };
  }
  try {
    const isText = certificate.includes("-----BEGIN");
    const bytes = isText ? Buffer.from(certificate) : await readFile(resolvePath(certificate));
    const blocks = String(bytes).match(
      /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g,
    );
    const all = (blocks ?? [bytes]).map((block) => new X509Certificate(block));
    return { fingerprints: all.map((one) => one.fingerprint256), authorities: all.map(String) };
  } catch (error) {
    throw new RangeError(
      `certificate must be a SHA-256 fingerprint of 64 hex digits, or a PEM or DER file (${messageOf(error)})`,
    );
  }
}

const urlOf = (address: string): URL => new URL(withEscapedPassword(address));

/** Accepts any certificate, for the caller to judge before anything is sent. */
function shakeHands(url: URL, authorities?: readonly string[]): TLSSocket {
  const host = url.hostname.replace(/^\[|\]$/g, "");
  return connect({
    host,
    port: Number(url.port) || PORTS[url.protocol],
    servername: isIP(host) ? undefined : host,
    ca: authorities && [...authorities],
    rejectUnauthorized: false,
  });
}

const fingerprintOf = (socket: TLSSocket): string => socket.getPeerCertificate().fingerprint256;

/** If a camera's certificate is one that FFmpeg would refuse: why, and how to trust it. */
export async function certificateAdvice(address: string): Promise<string | undefined> {
  let socket: TLSSocket | undefined;
  try {
    socket = shakeHands(urlOf(address));
    await once(socket, "secureConnect", { signal: AbortSignal.timeout(PROBE_MS) });
    const code = String(socket.authorizationError);
    let cause = `not trusted (${socket.authorized ? "FFmpeg lacks its authority" : code})`;
    if (code.includes("SELF_SIGNED")) cause = "self-signed";
    if (code.includes("ALTNAME")) cause = "for another name";
    if (code.includes("EXPIRED")) cause = "out of date";
    return (
      `its TLS certificate is ${cause}, so FFmpeg refuses it. If the camera's settings show the same ` +
      `SHA-256 fingerprint, trust it with { certificate: "${fingerprintOf(socket)}" }`
    );
  } catch {
    return undefined;
  } finally {
    socket?.on("error", () => undefined).destroy();
  }
}

/** A plain address on loopback that leads to a camera, as long as it shows a trusted certificate. */
export class Relay {
  /** Why the last connection was not made. */
  fault: string | undefined;
  readonly #camera: URL;
  readonly #trust: Trust;
  readonly #server = createServer({ noDelay: true }, (socket) => this.#forward(socket));
  readonly #sockets = new Set<Socket>();

  private constructor(
    private readonly original: string,
    trust: Trust,
  ) {
    this.#camera = urlOf(original);
    this.#trust = trust;
  }

  static async open(address: string, trust: Trust): Promise<Relay> {
    const relay = new Relay(address, trust);
    await once(relay.#server.listen(0, "127.0.0.1"), "listening");
    return relay;
  }

  /** The camera's address with its login and path, but leading here. */
  get address(): string {
    const { port } = this.#server.address() as AddressInfo;
    return withEscapedPassword(this.original).replace(
      /^(\w+)s:\/\/([^/?#]*@)?[^/?#]*/i,
      (_, scheme, login = "") => `${scheme}://${login}127.0.0.1:${port}`,
    );
  }

  /** The camera's own name and port. */
  get host(): string {
    return this.#camera.host;
  }

  close(): void {
    for (const socket of this.#sockets) socket.destroy();
    this.#server.close();
  }

  #forward(plain: Socket): void {
    const { fingerprints, authorities } = this.#trust;
    const secure = shakeHands(this.#camera, authorities).setNoDelay();
    for (const socket of [plain, secure]) {
      this.#sockets.add(socket.on("close", () => this.#sockets.delete(socket)));
    }
    const refuse = (fault: string): void => {
      this.fault = fault;
      plain.destroy();
      secure.destroy();
    };
    plain.on("error", () => undefined).on("close", () => secure.destroy());
    secure.on("error", (error) => refuse(`the TLS connection failed (${messageOf(error).trim()})`));
    secure.on("secureConnect", () => {
      const shown = fingerprintOf(secure);
      if (fingerprints.includes(shown) || (authorities && secure.authorized)) {
        this.fault = undefined;
        plain.pipe(secure).pipe(plain);
        return;
      }
      const cause = authorities ? ` (${secure.authorizationError})` : "";
      refuse(
        `it shows another TLS certificate than the trusted one${cause}, so nothing was sent to it. ` +
          `If the camera's settings show the same SHA-256 fingerprint, use { certificate: "${shown}" }`,
      );
    });
  }
}
