// Finds and opens devices.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { quote } from "../../checks/wording.js";
import { messageOf } from "../waiting.js";
import { deviceOf } from "./controls.js";
import { attempt, call, type Handle, hasUsb, isA, unref } from "./library.js";
import { selectFrameTrigger } from "./triggers.js";
import { usbCameras, usbFaults, usbNeeds } from "./usb.js";

const CONTROL_PORT = 3956;
const NO_PACKET_SOCKET = 1;
/** ArvUvUsbMode, in order. */
const USB_MODES = ["sync", "async"];

/** A camera by its host, which needs no discovery, or by the id that discovery gives it. */
export type AravisTarget = { readonly host: string } | { readonly id: string };

/** A camera that answered discovery. */
export interface Discovered {
  readonly id: string;
  readonly name: string;
  /** For GigE Vision. */
  readonly host?: string;
}

/** Asks every network interface and USB port for cameras. */
export function discover(): Discovered[] {
  call("void arv_update_device_list()");
  return Array.from({ length: call<number>("uint arv_get_n_devices()") }, (_, index) => {
    const fact = (name: string) =>
      call<string | null>(`str arv_get_device_${name}(uint)`, index) ?? "";
    const name = [fact("vendor"), fact("model"), fact("serial_nbr")].filter(Boolean).join(" ");
    const host = fact("protocol") === "GigEVision" ? fact("address") : undefined;
    return { id: fact("id"), name, host };
  });
}

/** Our address on the way to a host, and the host's. Connecting a UDP socket sends nothing. */
async function routeTo(host: string): Promise<string[]> {
  const socket = createSocket("udp4");
  try {
    socket.connect(CONTROL_PORT, host);
    await once(socket, "connect");
    return [socket.address().address, socket.remoteAddress().address];
  } catch (error) {
    throw new Error(
      `there is no route to it (${messageOf(error)}); check the address and the cable`,
    );
  } finally {
    socket.close();
  }
}

async function openByHost(host: string): Promise<Handle> {
  const route = await routeTo(host);
  const addresses = route.map((text) =>
    call<Handle>("void *g_inet_address_new_from_string(str)", text),
  );
  try {
    const device = attempt<Handle>("void *arv_gv_device_new(void *, void *)", ...addresses);
    try {
      return attempt<Handle>("void *arv_camera_new_with_device(void *)", device);
    } finally {
      unref(device);
    }
  } catch (error) {
    throw new Error(`it does not answer (${messageOf(error)}); check its power, cable and address`);
  } finally {
    addresses.forEach(unref);
  }
}

function openById(id: string): Handle {
  try {
    return attempt<Handle>("void *arv_camera_new(str)", id || null);
  } catch (error) {
    const cause = `it was not found or is in use (${messageOf(error)})`;
    const usb = hasUsb()
      ? (usbFaults(usbCameras())[0] ?? usbNeeds())
      : "this Aravis was built without USB3 Vision";
    throw new Error(
      [cause, '"graticule cameras" lists what is there', usb].filter(Boolean).join("; "),
    );
  }
}

// Asynchronous transfers keep requests queued, so a fast camera loses nothing between two of them.
// Aravis made that its default only in 0.8.28.
function usbMode(): number {
  const name = process.env.GRATICULE_USB_MODE || "async";
  if (USB_MODES.includes(name)) return USB_MODES.indexOf(name);
  throw new RangeError(`GRATICULE_USB_MODE must be "async" or "sync", got ${quote(name)}`);
}

/** Whether we, and no other program, control a camera. Throws if it does not answer. */
export function isOurs(device: Handle): boolean {
  attempt(
    "int arv_device_read_memory(void *, uint64_t, uint32_t, void *)",
    device,
    0,
    4,
    Buffer.alloc(4),
  );
  return !isA(device, "gv_device") || call("int arv_gv_device_is_controller(void *)", device) !== 0;
}

/** A program that was killed keeps its camera until its heartbeat is missed, a few seconds later. */
async function takeControl(device: Handle, seconds: number, signal: AbortSignal): Promise<void> {
  const deadline = Date.now() + Math.min(seconds, 30) * 1000;
  while (!isOurs(device)) {
    if (Date.now() > deadline) throw new Error("another program is using it; close that program");
    await sleep(250, undefined, { signal });
    try {
      attempt("int arv_gv_device_take_control(void *)", device);
    } catch {
      // It is still taken.
    }
  }
}

/** Opens a camera for our use alone. */
export async function connect(target: AravisTarget, seconds: number, signal: AbortSignal) {
  const camera = "host" in target ? await openByHost(target.host) : openById(target.id);
  try {
    const device = deviceOf(camera);
    await takeControl(device, seconds, signal);
    if (isA(device, "gv_device")) {
      // Packet sockets hand over frames in timed batches, which delays a triggered one.
      call("void arv_gv_device_set_stream_options(void *, int)", device, NO_PACKET_SOCKET);
    }
    if (call("int arv_camera_is_uv_device(void *)", camera)) {
      call("void arv_camera_uv_set_usb_mode(void *, int)", camera, usbMode());
    }
    selectFrameTrigger(device);
    return camera;
  } catch (error) {
    unref(camera);
    throw error;
  }
}
