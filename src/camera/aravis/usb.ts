// Aravis passes over a USB3 Vision camera that it may not open, so the cause has to be found here.
import { accessSync, constants, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The class and subclass of a USB3 Vision interface. */
const USB3_VISION = "ef05";
const SUPERSPEED_MEGABITS = 5000;

const UDEV_RULE = 'SUBSYSTEM=="usb", ENV{ID_USB_INTERFACES}=="*:ef0500:*", MODE="0666"';
const LINUX_REMEDY = `put the udev rule ${UDEV_RULE} in /etc/udev/rules.d/70-usb3-vision.rules, and plug the camera in again`;
const WINDOWS_REMEDY =
  "with Zadig, put the WinUSB driver in place of the maker's, on the camera's composite parent " +
  "device; the maker's programs then no longer see it";

/** A USB3 Vision camera that is plugged in. */
export interface UsbCamera {
  readonly name: string;
  readonly mayOpen: boolean;
  /** On a USB 2 port or cable. */
  readonly isSlow: boolean;
}

function mayOpen(path: string): boolean {
  try {
    accessSync(path, constants.R_OK | constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** The cameras that Linux knows of, whoever may open them. Other systems give none. */
export function usbCameras(root = "/"): UsbCamera[] {
  const folder = join(root, "sys/bus/usb/devices");
  const read = (entry: string, file: string): string => {
    try {
      return readFileSync(join(folder, entry, file), "utf8").trim();
    } catch {
      return "";
    }
  };
  let entries: string[];
  try {
    entries = readdirSync(folder);
  } catch {
    return [];
  }
  // The interface "2-1:1.0" belongs to the device "2-1".
  const devices = entries
    .filter((at) => read(at, "bInterfaceClass") + read(at, "bInterfaceSubClass") === USB3_VISION)
    .map((at) => at.replace(/:.*/, ""));
  return [...new Set(devices)].map((at) => {
    const numbers = ["busnum", "devnum"].map((file) => read(at, file).padStart(3, "0"));
    return {
      name: `${read(at, "manufacturer")} ${read(at, "product")}`.trim() || `the camera at ${at}`,
      mayOpen: mayOpen(join(root, "dev/bus/usb", ...numbers)),
      isSlow: Number(read(at, "speed")) < SUPERSPEED_MEGABITS,
    };
  });
}

/** What is wrong with each of some cameras, and the remedy. */
export function usbFaults(cameras: readonly UsbCamera[]): string[] {
  return cameras.flatMap(({ name, mayOpen, isSlow }) => {
    if (!mayOpen) return `${name} is plugged in, but this user may not open it: ${LINUX_REMEDY}`;
    return isSlow ? `${name} runs at USB 2 speed: use a USB 3 port and cable` : [];
  });
}

/** What any USB3 Vision camera needs on a system, if anything. */
export function usbNeeds(platform: string = process.platform): string | undefined {
  if (platform === "linux") return `a USB3 Vision camera needs permission: ${LINUX_REMEDY}`;
  if (platform === "win32") return `a USB3 Vision camera needs another driver: ${WINDOWS_REMEDY}`;
  return undefined;
}
