// What only the stream of a GigE Vision camera needs.
import { readdirSync } from "node:fs";
import koffi from "koffi";
import { attempt, call, type Handle } from "./library.js";
import { socketRemedy } from "./sockets.js";

const FIXED_SIZE = 0;
/** The largest packet that every Ethernet link carries. */
const STANDARD_PACKET_BYTES = 1500;

const SOCKET_OPTIONS: Partial<Record<NodeJS.Platform, Record<"level" | "type" | "size", number>>> =
  {
    // SOL_SOCKET, SO_TYPE and SO_RCVBUF.
    linux: { level: 1, type: 3, size: 8 },
    darwin: { level: 0xffff, type: 0x1008, size: 0x1002 },
  };
const DATAGRAM = 2;

/** Sizes the buffer of this process's UDP socket on a port. Aravis does not hand that socket out. */
function sizeSocketOn(port: number, bytes: number): void {
  const options = SOCKET_OPTIONS[process.platform];
  if (!options) return;
  const system = koffi.load(null);
  const getName = system.func("int getsockname(int, void *, _Inout_ uint32_t *)");
  const getOption = system.func("int getsockopt(int, int, int, _Out_ int *, _Inout_ uint32_t *)");
  const setOption = system.func("int setsockopt(int, int, int, int *, uint32_t)");
  for (const descriptor of readdirSync("/dev/fd").map(Number)) {
    const address = Buffer.alloc(16);
    const type = [0];
    if (getName(descriptor, address, [address.length]) !== 0) continue;
    getOption(descriptor, options.level, options.type, type, [4]);
    if (type[0] !== DATAGRAM || address.readUInt16BE(2) !== port) continue;
    setOption(descriptor, options.level, options.size, [bytes], 4);
  }
}

/** Gives a stream's socket a buffer of so many bytes. */
export function sizeSocket(stream: Handle, bytes: number): void {
  const properties = ["int", FIXED_SIZE, "str", "socket-buffer-size", "int", bytes, "void *", null];
  call("void g_object_set(void *, str, ...)", stream, "socket-buffer", ...properties);
  // Aravis applies that when the first frame has begun, which for a snap is the only one.
  try {
    sizeSocketOn(call("uint16_t arv_gv_stream_get_port(void *)", stream), bytes);
  } catch {
    // Without /dev/fd, Aravis's own sizing has to do.
  }
}

/** Whether the camera stamps its frames. If not, Aravis passes this computer's time off as its. */
export function hasClock(device: Handle): boolean {
  try {
    return (
      Number(attempt("uint64_t arv_gv_device_get_timestamp_tick_frequency(void *)", device)) > 0
    );
  } catch {
    return false;
  }
}

/** What to do about lost packets, the likeliest cause first. */
export function packetLossRemedy(device: Handle, socketBytes: number, frameBytes: number): string {
  const packetBytes = attempt("uint arv_gv_device_get_packet_size(void *)", device);
  const packets =
    packetBytes > STANDARD_PACKET_BYTES
      ? `allow jumbo frames on the adapter and every switch, or lower the feature GevSCPSPacketSize from ${packetBytes} to ${STANDARD_PACKET_BYTES}`
      : "use jumbo frames and a larger GevSCPSPacketSize";
  const steps = [
    // A frame has to fit while the one before it is read.
    socketRemedy(socketBytes, 2 * frameBytes),
    "check the cable, and give the camera a network adapter of its own",
    "space its packets out with the feature GevSCPD",
    packets,
  ];
  return steps.filter(Boolean).join("; ");
}
