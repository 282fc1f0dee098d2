// Chromium as a user has it. Playwright's own records the page's network traffic: it copies every
// WebSocket message through three processes as text, which costs more than drawing a video frame.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable, Writable } from "node:stream";
import { type Browser, type ConnectOverCDPTransport, chromium } from "playwright-core";
import { BROWSER_ARGS, browserPath } from "../test/support/lab.js";

/** What would otherwise look for servers and devices. */
const UNWANTED =
  "MediaRouter,OptimizationHints,NetworkTimeServiceQuerying,AimEnabled,PreconnectToSearch";

/** Headless Chromium, driven by Playwright with the recording left off. */
export async function launchUnrecorded(): Promise<Browser> {
  const profile = mkdtempSync(join(tmpdir(), "graticule-browser-"));
  const args = [
    ...BROWSER_ARGS,
    ...["--headless", "--remote-debugging-pipe", "--no-startup-window", "--disable-extensions"],
    ...["--disable-component-extensions-with-background-pages", "--disable-default-apps"],
    ...["--disable-dev-shm-usage", "--disable-breakpad", "--password-store=basic"],
    `--disable-features=${UNWANTED}`,
    ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
    `--user-data-dir=${profile}`,
  ];
  const child = spawn(browserPath ?? "chromium", args, {
    stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"],
  });
  const [commands, replies] = child.stdio.slice(3) as [Writable, Readable];
  const transport: ConnectOverCDPTransport = {
    send(message) {
      const isRecording = "method" in message && message.method === "Network.enable";
      const sent = isRecording ? { ...message, method: "Network.disable" } : message;
      commands.write(`${JSON.stringify(sent)}\0`);
    },
    close: () => commands.end(),
  };
  let unfinished = "";
  replies.setEncoding("utf8").on("data", (text: string) => {
    const messages = (unfinished + text).split("\0");
    unfinished = messages.pop() ?? "";
    for (const message of messages) transport.onmessage?.(JSON.parse(message));
  });
  void once(child, "close").then(() => {
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
    transport.onclose?.();
  });
  return chromium.connectOverCDP(transport);
}
