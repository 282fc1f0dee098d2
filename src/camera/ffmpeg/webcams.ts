import { readdirSync, readFileSync } from "node:fs";
import type { Warn } from "../losses.js";
import { askFfmpeg } from "./program.js";

/** A webcam: what follows "webcam:" in its address, and its name. */
export interface Webcam {
  readonly device: string;
  readonly name: string;
  /** DirectShow's own name for it, which no other webcam shares. */
  readonly id?: string;
}

function linuxWebcams(): Webcam[] {
  const folder = "/sys/class/video4linux";
  const read = (entry: string, file: string) => readFileSync(`${folder}/${entry}/${file}`, "utf8");
  try {
    // A webcam's second device carries only metadata.
    return readdirSync(folder)
      .filter((entry) => /^video\d+$/.test(entry) && Number(read(entry, "index")) === 0)
      .map((entry) => ({ device: entry.slice(5), name: read(entry, "name").trim() }))
      .sort((a, b) => Number(a.device) - Number(b.device));
  } catch {
    return [];
  }
}

function directShowWebcams(listing: string): Webcam[] {
  const entry = /\] +"(.+)"(?: \((?:audio, )?video[^)]*\))?\r?$(?:\n.*Alternative name "(.+)")?/gm;
  const all = [...listing.matchAll(entry)].map(([, name = "", id]) => ({ name, id }));
  return all.map(({ name, id = name }) => {
    // FFmpeg opens the first webcam of a name, and ends a name at a colon.
    const isAmbiguous = name.includes(":") || all.filter((other) => other.name === name).length > 1;
    return { device: isAmbiguous ? id : name, name, id };
  });
}

/** The webcams in what FFmpeg prints for `-list_devices`, with AVFoundation or DirectShow. */
export function parseWebcams(listing: string): Webcam[] {
  const [video = ""] = listing.split(/(?:AVFoundation|DirectShow) audio devices/);
  const numbered = [...video.matchAll(/\] \[(\d+)\] (?!Capture screen)(.+)/g)];
  return [
    ...numbered.map(([, device = "", name = ""]) => ({ device, name: name.trim() })),
    ...directShowWebcams(video),
  ];
}

function choose(all: readonly Webcam[], wanted: string, warn: Warn): Webcam | undefined {
  const exact = all.find(({ device, id }) => device === wanted || id === wanted);
  if (exact) return exact;
  const [named, ...twins] = all.filter(({ name }) => name === wanted);
  if (twins.length > 0) {
    const text = `${twins.length + 1} webcams have this name, and this is the first; listCameras() gives each an address`;
    warn({ text });
  }
  // Elsewhere a number is the system's own, and so a device.
  const isPlace = wanted === "" || (/^\d+$/.test(wanted) && all.some(({ id }) => id));
  return named ?? (isPlace ? all[Number(wanted)] : undefined);
}

/**
 * Finds a webcam among those that are plugged in, and later finds the same one again: numbers
 * shift when one is unplugged, and another's pictures must not pass for its.
 */
export function webcamFinder(wanted: string): (all: readonly Webcam[], warn: Warn) => Webcam {
  let first: { readonly webcam: Webcam; readonly alike: number } | undefined;
  return (all, warn) => {
    if (!first) {
      const webcam = choose(all, wanted, warn);
      if (webcam) first = { webcam, alike: all.filter(({ name }) => name === webcam.name).length };
      if (webcam || wanted) return webcam ?? { device: wanted, name: "Webcam" };
      throw new Error('this computer has no webcam; for the one at your browser, use "browser:"');
    }
    const { name, device, id } = first.webcam;
    const alike = all.filter((webcam) => webcam.name === name);
    const byId = id === undefined ? undefined : alike.find((webcam) => webcam.id === id);
    const byPlace = alike.length === 1 ? alike[0] : alike.find((one) => one.device === device);
    const same = byId ?? (alike.length === first.alike ? byPlace : undefined);
    if (same) return same;
    throw new Error(`${name} is unplugged, or cannot be told from another of that name`);
  };
}

/** The webcams of this computer. */
export async function listWebcams(): Promise<Webcam[]> {
  if (process.platform !== "darwin" && process.platform !== "win32") return linuxWebcams();
  const driver = process.platform === "darwin" ? "avfoundation" : "dshow";
  const args = ["-hide_banner", "-f", driver, "-list_devices", "true", "-i", ""];
  return parseWebcams((await askFfmpeg(args)) ?? "");
}
