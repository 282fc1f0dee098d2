import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { createServer as createTlsServer, type TlsOptions } from "node:tls";

const [WIDTH, HEIGHT, PERIOD_MS] = [32, 8, 20];

const DESCRIPTION = [
  "v=0",
  "o=- 0 0 IN IP4 127.0.0.1",
  "s=Test camera",
  "t=0 0",
  "m=video 0 RTP/AVP 96",
  "a=rtpmap:96 raw/90000",
  `a=fmtp:96 sampling=RGB; width=${WIDTH}; height=${HEIGHT}; depth=8`,
  "a=control:video",
  "",
].join("\r\n");

/** One interleaved RTP packet with a whole uncompressed frame. It starts with the time as text. */
function packet(index: number): Buffer {
  const head = Buffer.alloc(4 + 12 + 2 + 6 * HEIGHT);
  const pixels = Buffer.alloc(WIDTH * HEIGHT * 3);
  pixels.write(String(Date.now()));
  head.write("$");
  head.writeUInt16BE(head.length - 4 + pixels.length, 2);
  head.writeUInt16BE(0x80e0, 4);
  head.writeUInt16BE(index & 0xffff, 6);
  head.writeUInt32BE((index + 1) * PERIOD_MS * 90, 8);
  for (let y = 0; y < HEIGHT; y++) {
    head.writeUInt16BE(WIDTH * 3, 18 + 6 * y);
    head.writeUInt16BE(y, 20 + 6 * y);
    head.writeUInt16BE(y < HEIGHT - 1 ? 0x8000 : 0, 22 + 6 * y);
  }
  return Buffer.concat([head, pixels]);
}

/** A camera on loopback that speaks just enough RTSP, and wants a login. */
export async function rtspServer(login: string, tls?: TlsOptions) {
  const clients = new Set<Socket>();
  const state = { isSilent: false, requests: 0 };

  function answer(socket: Socket, request: string): void {
    state.requests++;
    const reply = (status: string, headers: string[], body = "") => {
      const sequence = /^CSeq: \d+/m.exec(request)?.[0];
      const lines = [`RTSP/1.0 ${status}`, sequence, ...headers, `Content-Length: ${body.length}`];
      socket.write(`${lines.join("\r\n")}\r\n\r\n${body}`);
    };
    if (!request.includes(`Authorization: Basic ${btoa(login)}`)) {
      reply("401 Unauthorized", ['WWW-Authenticate: Basic realm="camera"']);
    } else if (request.startsWith("DESCRIBE")) {
      reply("200 OK", ["Content-Type: application/sdp"], DESCRIPTION);
    } else {
      reply("200 OK", ["Session: 1", "Transport: RTP/AVP/TCP;unicast;interleaved=0-1"]);
      if (!request.startsWith("PLAY")) return;
      let index = 0;
      const timer = setInterval(() => state.isSilent || socket.write(packet(index++)), PERIOD_MS);
      socket.on("close", () => clearInterval(timer));
    }
  }

  const serve = (socket: Socket): void => {
    clients.add(socket.setNoDelay());
    socket.on("close", () => clients.delete(socket)).on("error", () => undefined);
    socket.on("data", (data) => /^[A-Z_]+ /.test(String(data)) && answer(socket, String(data)));
  };
  const server = (tls ? createTlsServer(tls, serve) : createServer(serve)).listen(0, "127.0.0.1");
  await once(server, "listening");
  const hangUp = (): void => {
    for (const socket of clients) socket.destroy();
  };
  const close = (): void => {
    hangUp();
    server.close();
  };
  return { port: (server.address() as AddressInfo).port, clients, state, hangUp, close };
}
