import { readdirSync, readFileSync } from "node:fs";
import { askFfmpeg } from "./program.js";

/** A webcam: what follows "webcam:" in its address, and its name. */
export interface Webcam {
  readonly device: string;
  readonly name: string;
}

function linuxWebcams(): Webcam[] {
  const folder = "/sys/class/video4linux";
  const read = (entry: string, file: string) => readFileSync(`${folder}/${entry}/${file}`, "utf8");
  try {
    // A webcam's second device carries only metadata.
    return readdirSync(folder)
      .filter((entry) => /^video\d+$/.test(entry) && Number(read(entry, "index")) === 0)
      .map((entry) => ({ device: entry.slice(5), name: read(entry, "name").trim() }));
  } catch {
    return [];
  }
}

/** The webcams in what FFmpeg prints for `-list_devices`, with AVFoundation or DirectShow. */
export function parseWebcams(listing: string): Webcam[] {
  const [video = ""] = listing.split(/(?:AVFoundation|DirectShow) audio devices/);
  const numbered = [...video.matchAll(/\] \[(\d+)\] (?!Capture screen)(.+)/g)];
  const named = [...video.matchAll(/\] +"(.+)"(?: \((?:audio, )?video[^)]*\))?\r?$/gm)];
  return [
    ...numbered.map(([, device = "", name = ""]) => ({ device, name: name.trim() })),
    ...named.map(([, name = ""]) => ({ device: name, name })),
  ];
}

/** The webcams of this computer. */
export async function listWebcams(): Promise<Webcam[]> {
  if (process.platform !== "darwin" && process.platform !== "win32") return linuxWebcams();
  const driver = process.platform === "darwin" ? "avfoundation" : "dshow";
  const args = ["-hide_banner", "-f", driver, "-list_devices", "true", "-i", ""];
  return parseWebcams((await askFfmpeg(args)) ?? "");
}
