// Shows a run. Each view allows a few updates beyond the last that it has drawn, so a slow link gets
// fewer frames instead of older ones, and a closed tab gets none.
import * as v from "valibot";
import { messageOf } from "../../camera/waiting.js";
import type { Host } from "../../host/host.js";
import type { Panel } from "../../result/panels.js";
import { type Content, contentOf } from "../content.js";
import { Stage } from "../stage.js";
import { handler, Widget } from "../widget.js";
import { MOST_AHEAD, type Parcel } from "./pace.js";
import { LIVE_ACTIONS, type LiveUpdate, statsText } from "./protocol.js";
import type { Run } from "./run.js";

const STILL_EVERY_MS = 15_000;
const STILL_SIZE = 560;
const NOTICE_EVERY_MS = 300;
const SILENCE_MS = 2000;
const MOST_VIEWS = 64;

const anAllowance = v.object({
  feed: v.pipe(v.string(), v.maxLength(100)),
  /** The version that the view has. */
  after: v.number(),
  /** The serial of the last parcel that it will take. */
  upTo: v.number(),
});

/** What one view has been sent, and may be. */
interface Feed {
  version: number;
  serial: number;
  upTo: number;
  isFlowing: boolean;
}

function errorText({ fault, outcome }: Run<unknown>): string | undefined {
  if (!fault) return undefined;
  const name = fault.error instanceof Error ? `${fault.error.name}: ` : "";
  return `${outcome ? `Frame ${outcome.frame.number}: ` : ""}${name}${messageOf(fault.error)}`;
}

function noticeOf({ camera, state, ending, tally }: Run<unknown>): string | undefined {
  if (state !== "running") return ending;
  if (camera.state === "reconnecting") return `Reconnecting, because ${camera.acquisition.fault}`;
  const heard = Math.max(tally.since, tally.samples.at(-1)?.at ?? 0);
  if (performance.now() - heard < SILENCE_MS) return undefined;
  const { trigger = "off" } = camera.settings;
  return trigger === "off" ? "Waiting for a frame" : `Waiting for the trigger (${trigger})`;
}

/** The result, with the frame itself unless the result has a picture of its own. */
function frameContent({ outcome, camera }: Run<unknown>): Content {
  if (!outcome) return { summary: camera.address, panels: [] };
  const picture: Panel = { type: "picture", image: outcome.frame };
  const own =
    outcome.result === undefined ? { summary: "", panels: [] } : contentOf(outcome.result);
  const hasPicture = own.panels.some(({ type }) => type === "picture");
  const summary = own.summary || String(outcome.frame);
  return { summary, panels: hasPicture ? own.panels : [picture, ...own.panels] };
}

function charts({ tally }: Run<unknown>): Panel[] {
  return tally.traces.flatMap(({ name, values }): Panel[] => {
    const known = tally.samples.filter((_, at) => values[at] !== null);
    const [x, y] = [known.map(({ number }) => number), values.filter((value) => value !== null)];
    const series = [{ style: "line" as const, x, y }];
    return y.length > 1 ? [{ type: "chart", series, xLabel: "frame", yLabel: name }] : [];
  });
}

/** The widget of a run. */
export function showRun(host: Host, run: Run<unknown>): Widget {
  const isWatched = host.interactive;
  const stage = new Stage();
  const feeds = new Map<string, Feed>();
  let staged: unknown = null;
  let [stillAt, notice] = [-Infinity, noticeOf(run)];

  function restage(): void {
    if (staged !== run.outcome) stage.show(frameContent(run));
    staged = run.outcome;
  }

  function still(): Content {
    restage();
    const { summary, panels: own } = stage.still();
    // The charts would otherwise take their room from a lone picture.
    const isLone = own.filter(({ type }) => type === "picture").length === 1;
    const panels = own.map((panel) =>
      isLone && panel.type === "picture" ? { size: STILL_SIZE, ...panel } : panel,
    );
    const { outcome, tally } = run;
    const verdict = outcome?.verdict === undefined ? "" : outcome.verdict ? "PASS, " : "FAIL, ";
    // Unwatched, these get outputs of their own, which a terminal shows too.
    const words = isWatched ? [statsText(tally.stats), errorText(run)] : [];
    const lines = [...words, run.ending].filter((line) => line !== undefined);
    return {
      summary: outcome ? `Frame ${outcome.frame.number}: ${verdict}${summary}` : summary,
      panels: [
        ...panels,
        ...charts(run),
        ...(lines.length > 0 ? [{ type: "text" as const, lines }] : []),
      ],
    };
  }

  async function update(): Promise<LiveUpdate> {
    restage();
    const { version, state, outcome, tally } = run;
    stage.isMoving = state === "running";
    const frame = outcome && { number: outcome.frame.number, timestamp: outcome.frame.timestamp };
    const failures = tally.samples.map(({ verdict }) => verdict === false);
    const facts = { version, state, frame, failures, stats: tally.stats, traces: tally.traces };
    // Drawing the still only while somebody is looking keeps messages from piling up in the server.
    if (outcome && (state !== "running" || performance.now() - stillAt > STILL_EVERY_MS)) {
      stillAt = performance.now();
      widget.refreshStill();
    }
    const words = { notice: noticeOf(run), error: errorText(run), verdict: outcome?.verdict };
    return { ...facts, ...words, scene: await stage.scene() };
  }

  async function flow(name: string, feed: Feed): Promise<void> {
    feed.isFlowing = true;
    while (feed.serial < feed.upTo) {
      if (run.version <= feed.version) {
        await run.changed.next();
        continue;
      }
      feed.version = run.version;
      const load = await update().then(
        (made) => ({ update: made }),
        (error) => ({ fault: messageOf(error) }),
      );
      const parcel = { ...load, serial: ++feed.serial, sentAt: performance.now() };
      widget.send(name, parcel satisfies Parcel<LiveUpdate>);
    }
    feed.isFlowing = false;
  }

  function allow({ feed: name, after, upTo }: v.InferOutput<typeof anAllowance>): void {
    const feed = feeds.get(name) ?? { version: after, serial: 0, upTo: 0, isFlowing: false };
    // The one that has been silent the longest is forgotten first.
    feeds.delete(name);
    feeds.set(name, feed);
    for (const old of [...feeds.keys()].slice(0, -MOST_VIEWS)) feeds.delete(old);
    feed.upTo = Math.min(upTo, feed.serial + MOST_AHEAD);
    if (!feed.isFlowing) void flow(name, feed);
  }

  function keep(): string {
    if (!run.outcome) throw new Error("There is no frame yet");
    return host.defineVariable("kept", run.outcome.frame, 'import("graticule").Frame');
  }

  const watch = setInterval(() => {
    const now = noticeOf(run);
    if (now !== notice) run.touch();
    notice = now;
  }, NOTICE_EVERY_MS).unref();

  const widget: Widget = new Widget(host, {
    kind: "live",
    state: update,
    // With nobody watching, the cell waits for the last frame.
    still: () => (isWatched ? still() : run.finished.then(still)),
    handlers: {
      ...stage.handlers,
      allow: handler(anAllowance, allow),
      act: handler(v.picklist(LIVE_ACTIONS), (action) => void run[action]()),
      keep,
    },
    onClose: () => run.stop(),
  });
  void run.finished.then(() => {
    clearInterval(watch);
    if (isWatched) widget.refreshStill();
  });
  return widget;
}
