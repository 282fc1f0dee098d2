import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** A program that was started from the Dock has none of these on its PATH. */
const MAC_FOLDERS = ["/opt/homebrew/bin", "/usr/local/bin", "/opt/local/bin"];

/** The user's FFmpeg: the one on PATH, or the one that `GRATICULE_FFMPEG` names. */
export function ffmpegProgram(): string {
  const { GRATICULE_FFMPEG: own, PATH = "" } = process.env;
  if (own || process.platform !== "darwin") return own || "ffmpeg";
  const folders = [...PATH.split(delimiter), ...MAC_FOLDERS];
  return folders.map((folder) => join(folder, "ffmpeg")).find(existsSync) ?? "ffmpeg";
}

/** How to get FFmpeg on this system. */
export function ffmpegRemedy(): string {
  const commands: Partial<Record<NodeJS.Platform, string>> = {
    darwin: "brew install ffmpeg",
    win32: "winget install ffmpeg",
  };
  const command = commands[process.platform] ?? "apt install ffmpeg";
  return `install FFmpeg (${command}), or name its program in GRATICULE_FFMPEG`;
}

/** All that FFmpeg prints for some arguments; `undefined` if there is no FFmpeg. */
export function askFfmpeg(args: readonly string[]): Promise<string | undefined> {
  return new Promise((resolve) => {
    execFile(ffmpegProgram(), args, { timeout: 30_000, windowsHide: true }, (_, stdout, stderr) =>
      resolve(stdout + stderr || undefined),
    );
  });
}

/** Such as "6.1.1"; `undefined` if there is no FFmpeg. */
export async function ffmpegVersion(): Promise<string | undefined> {
  return /ffmpeg version (\S+)/.exec((await askFfmpeg(["-version"])) ?? "")?.[1];
}

/** The version as a number such as 5.1. A development build counts as the newest. */
export async function requireFfmpeg(): Promise<number> {
  const version = await ffmpegVersion();
  if (version === undefined) throw new Error(`it needs FFmpeg; ${ffmpegRemedy()}`);
  return Number(/^n?(\d+\.\d)/.exec(version)?.[1] ?? Infinity);
}
