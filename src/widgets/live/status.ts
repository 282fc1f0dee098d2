// A run in words.
import { messageOf } from "../../camera/waiting.js";
import { counted } from "../../checks/wording.js";
import type { Fault, Run } from "../../runtime/live/run.js";
import type { LiveFailure } from "../../runtime/live/stats.js";
import { shortPath } from "../recipe/location.js";
import type { NotebookInputs } from "./inputs.js";
import type { LiveStatus, VerdictWord } from "./protocol.js";

/** A camera that gives no frame for this long is said to be waited for. */
const SILENCE_MS = 2000;
const LISTED_FAILURES = 10;

const WORDS = { pass: "PASS", fail: "FAIL", error: "ERROR" } as const;

/** Such as "Frame 7 (lot/8.png)". */
export function frameName({ number, path }: Pick<LiveFailure, "number" | "path">): string {
  return `Frame ${number}${path === undefined ? "" : ` (${shortPath(path)})`}`;
}

/** The last few frames that did not pass, the newest first. */
export function failureLines({ tally }: Run<unknown>): string[] {
  const listed = tally.failures.slice(-LISTED_FAILURES).reverse();
  const others = tally.counts.failed + tally.counts.errors - listed.length;
  const lines = listed.map((failure) => `${frameName(failure)}: ${failure.reason}`);
  return others > 0 ? [...lines, `And ${counted(others, "earlier frame")}`] : lines;
}

function errorText({ error, frame }: Fault): string {
  const name = error instanceof Error ? `${error.name}: ` : "";
  return `${frame ? `${frameName(frame)}: ` : ""}${name}${messageOf(error)}`;
}

function waitingText({ camera, tally }: Run<unknown>, awaited?: string): string | undefined {
  if (camera.state === "reconnecting") return `Reconnecting, because ${camera.acquisition.fault}`;
  const heard = Math.max(tally.since, tally.samples.at(-1)?.at ?? 0);
  if (performance.now() - heard < SILENCE_MS) return undefined;
  if (awaited) return `Waiting for a running cell to set ${awaited}`;
  const { trigger = "off" } = camera.settings;
  return trigger === "off" ? "Waiting for a frame" : `Waiting for the trigger (${trigger})`;
}

/** Why the result on show is not what the notebook would give now. */
function staleTexts(run: Run<unknown>, inputs: NotebookInputs, isMoving: boolean): string[] {
  const { outdated } = inputs;
  // While frames come, the next one follows a change by itself.
  if (outdated.length > 0 || isMoving || !run.latest) return outdated;
  const changed = inputs.changedSinceFrame;
  const remedy = run.state === "running" ? "" : " Press Retry.";
  return changed ? [`Stale: ${changed} changed after this frame was processed.${remedy}`] : [];
}

/** What is to be said about a run now. */
export function statusOf(run: Run<unknown>, inputs: NotebookInputs | undefined): LiveStatus {
  const isRunning = run.state === "running";
  const waiting = isRunning ? waitingText(run, inputs?.awaited) : undefined;
  const stale = inputs ? staleTexts(run, inputs, isRunning && !waiting) : [];
  const judgement = run.latest?.judgement;
  // A camera that is lost leaves its last verdict behind, which says nothing of the part now in view.
  const isCameraLost = run.camera.state === "reconnecting";
  let verdict: VerdictWord | undefined = judgement && WORDS[judgement.verdict];
  if (stale.length > 0 || (verdict && isCameraLost)) verdict = "STALE";
  const notices = [...stale, waiting, run.supply.remark, run.ending];
  return {
    verdict,
    reason: judgement?.reason || undefined,
    notices: notices.filter((line) => line !== undefined),
    errors: run.faults.map(errorText),
  };
}
