// A GigE camera sends each frame as one burst of packets. Whatever does not fit the socket's buffer
// while the receiving thread waits for a core is lost, and by default that buffer holds 0.2 MB or less.
import { createSocket } from "node:dgram";
import { once } from "node:events";

const MEGABYTE = 2 ** 20;

/** The socket buffer that is asked for: a quarter of a second of gigabit Ethernet. */
export const WANTED_SOCKET_BYTES = 32 * MEGABYTE;

const RAISING: Partial<Record<NodeJS.Platform, string>> = {
  linux: `sudo sysctl -w net.core.rmem_max=${WANTED_SOCKET_BYTES}`,
  darwin: "sudo sysctl -w kern.ipc.maxsockbuf=16777216",
};

/** As much of the wanted socket buffer as the system grants, in bytes. */
export async function grantedSocketBytes(): Promise<number> {
  const socket = createSocket("udp4");
  try {
    await once(socket.bind(0, "127.0.0.1"), "listening");
    for (let bytes = WANTED_SOCKET_BYTES; bytes >= MEGABYTE / 4; bytes /= 2) {
      try {
        socket.setRecvBufferSize(bytes);
        break;
      } catch {
        // macOS refuses too large a size, where Linux cuts it down.
      }
    }
    // Linux reports double, for its own bookkeeping.
    return socket.getRecvBufferSize() / (process.platform === "linux" ? 2 : 1);
  } finally {
    socket.close();
  }
}

/** Such as "0.2 MB". */
export const megabytes = (bytes: number): string => `${Number((bytes / MEGABYTE).toFixed(1))} MB`;

/** How to lift the system's limit, if it grants less than is needed. */
export function socketRemedy(granted: number, needed: number): string | undefined {
  const command = RAISING[process.platform];
  if (granted >= Math.min(needed, WANTED_SOCKET_BYTES) || !command) return undefined;
  return `raise the system's limit of ${megabytes(granted)} for a socket's buffer (${command})`;
}
