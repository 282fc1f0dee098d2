import { spawn } from "node:child_process";
import { connect } from "node:net";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { isReady, locateEnvironment } from "../../kernel/python/environment.js";
import { ARRAY_TYPES, type Depth } from "../../src/image/formats.js";
import { Image, imageFrom } from "../../src/image/image.js";
import { lacks } from "./needs.js";
import { PEER_PACKAGES } from "./packages.js";

const environment = locateEnvironment("peers", PEER_PACKAGES);
// Under Wine, Python runs outside, on Linux: see test/release/oracle_server.py.
const [port, password] = process.env.GRATICULE_ORACLE?.split(" ") ?? [];

export const lacksPython = (): boolean =>
  lacks(port || isReady(environment), "OpenCV and SciPy", "install Python 3.10 or later");

interface Packed {
  readonly shape: [number, number, number?];
  readonly depth: Depth;
  readonly pixels: string;
}

function pack(value: unknown): unknown {
  if (value instanceof Image) {
    const { width, height, channels, depth, data } = value;
    const pixels = Buffer.from(data.buffer, data.byteOffset, data.byteLength).toString("base64");
    return { shape: channels > 1 ? [height, width, channels] : [height, width], depth, pixels };
  }
  if (port && typeof value === "string" && value.startsWith("Z:\\")) {
    return value.slice(2).replaceAll("\\", "/");
  }
  return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
}

function unpack(_key: string, value: unknown): unknown {
  if (value === "NaN" || value === "Infinity" || value === "-Infinity") return Number(value);
  if (typeof value !== "object" || value === null || !("pixels" in value)) return value;
  const { shape, depth, pixels } = value as Packed;
  const [height, width, channels = 1] = shape;
  const { buffer } = new Uint8Array(Buffer.from(pixels, "base64"));
  const data = new ARRAY_TYPES[depth](buffer, 0, width * height * channels);
  const kind = (["gray", "complex", "rgb"] as const)[channels - 1] ?? "gray";
  return imageFrom({ width, height, kind, data });
}

function open(): { stdin: NodeJS.WritableStream; stdout: NodeJS.ReadableStream } {
  if (port) {
    const socket = connect({ port: Number(port), host: "127.0.0.1", noDelay: true });
    socket.write(`${password}\n`);
    return { stdin: socket, stdout: socket };
  }
  const script = fileURLToPath(new URL("oracle.py", import.meta.url));
  return spawn(environment.python, [script], { stdio: ["pipe", "pipe", "inherit"] });
}

function start(): (request: string) => Promise<string> {
  const { stdin, stdout } = open();
  const lines = createInterface({ input: stdout })[Symbol.asyncIterator]();
  return async (request) => {
    stdin.write(`${request}\n`);
    return (await lines.next()).value ?? '{"error": "Python has exited"}';
  };
}

let ask: ReturnType<typeof start> | undefined;
let session = 0;

/** Makes the next call of `python` start without the variables of earlier ones. */
export function forgetPythonVariables(): void {
  session++;
}

/**
 * Runs Python with `np`, `cv2`, `ndi`, `scipy` and `skimage` in scope, and gives the value of its
 * last expression. Images go in as arrays. Arrays come back as lists, or as an `Image` through
 * `image(array)`. Variables last until the test file ends.
 *
 * @example
 * await python("image(cv2.medianBlur(source, size))", { source, size: 5 });
 */
export async function python<T = Image>(
  code: string,
  inputs: Record<string, unknown> = {},
): Promise<T> {
  ask ??= start();
  // The replacer reads from `this`, because the value it is handed has been through toJSON.
  const request = JSON.stringify(
    { code, inputs, session },
    function (this: Record<string, unknown>, key) {
      return pack(this[key]);
    },
  );
  const reply = JSON.parse(await ask(request), unpack);
  if (reply.error) throw new Error(reply.error);
  return reply.value;
}
