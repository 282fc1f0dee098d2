// The widget of a run: its buttons, its updates, and when its still is drawn.
import * as v from "valibot";
import type { Host } from "../../host/host.js";
import { notice } from "../../host/notice.js";
import type { Run } from "../../runtime/live/run.js";
import type { Content } from "../content.js";
import { Stage } from "../stage.js";
import { handler, Widget } from "../widget.js";
import { anAllowance, Feeds } from "./feeds.js";
import type { NotebookInputs } from "./inputs.js";
import { LIVE_ACTIONS, type LiveUpdate } from "./protocol.js";
import { failureLines, frameName, statusOf } from "./status.js";
import { frameContent, stillOf } from "./still.js";

const STILL_EVERY_MS = 15_000;
const STATUS_EVERY_MS = 300;

/** Shows a run in the running cell, and stops it when that output is gone. */
export class LiveView {
  readonly widget: Widget;
  readonly #stage = new Stage();
  readonly #undo: (() => void)[] = [];
  readonly #startedAt = performance.now();
  /** The frame and result that the stage holds; `null` before it holds anything. */
  #staged: Run<unknown>["latest"] | null = null;
  #stillAt = -Infinity;
  #isStillStale = false;
  #knownStatus = "";
  #hasWarnedOfRecording = false;

  /** @param inputs Only where somebody is watching. */
  constructor(
    private readonly host: Host,
    private readonly run: Run<unknown>,
    private readonly inputs: NotebookInputs | undefined,
  ) {
    const feeds = new Feeds(
      run,
      () => this.#update(),
      (feed, parcel) => this.widget.send(feed, parcel),
    );
    this.widget = new Widget(host, {
      kind: "live",
      state: () => this.#update(),
      // With nobody watching, the cell waits for the last frame.
      still: () => (inputs ? this.#still() : run.finished.then(() => this.#still())),
      handlers: {
        ...this.#stage.handlers,
        allow: handler(anAllowance, (allowance) => feeds.allow(allowance)),
        act: handler(v.picklist(LIVE_ACTIONS), (action) => void run[action]()),
        keep: () => this.#keepFrame(),
        ping: () => null,
        removed: () => void this.#closeIfGone(),
      },
      onClose: () => this.#close("Its output was closed."),
    });
    if (inputs) this.#watch();
  }

  #watch(): void {
    this.#knownStatus = this.#statusText();
    const timer = setInterval(() => this.#showNews(), STATUS_EVERY_MS).unref();
    this.#undo.push(
      () => clearInterval(timer),
      this.host.onCellStarted(() => void this.#warnIfRecordingUnseen()),
    );
    void this.run.finished.then(() => this.widget.refreshStill());
  }

  #close(ending: string): Promise<void> {
    for (const undo of this.#undo.splice(0)) undo();
    this.inputs?.end();
    return this.run.stop(ending);
  }

  /** One page has lost the output. Another may still show it. */
  async #closeIfGone(): Promise<void> {
    if (await this.widget.isShown()) return;
    void this.run.stop("Its cell was deleted or cleared.");
    await this.widget.close();
  }

  /** Where no page can say that the output was removed, the user is told in the next cell. */
  async #warnIfRecordingUnseen(): Promise<void> {
    const { run, widget } = this;
    const isDue = () =>
      run.state === "running" && run.recorder.folders.length > 0 && !this.#hasWarnedOfRecording;
    if (!isDue() || widget.isLoading || (await widget.isShown()) || !isDue()) return;
    this.#hasWarnedOfRecording = true;
    notice(
      `live: the view of ${run.camera.address} is still recording, but no page shows its Stop ` +
        "button. Interrupt the kernel to stop it.",
    );
  }

  #statusText(): string {
    const { notices, errors } = statusOf(this.run, this.inputs);
    return JSON.stringify([this.run.state, notices, errors]);
  }

  /** Notices come and go without a frame, as when a camera falls silent or a variable changes. */
  #showNews(): void {
    const status = this.#statusText();
    const isNews = status !== this.#knownStatus;
    this.#knownStatus = status;
    if (isNews) this.run.touch();
    if (!this.widget.isOnlyStill) return;
    // Nothing tells whether that page is still open, so the stills come ever more seldom.
    const pause = Math.max(STILL_EVERY_MS, this.#stillAt - this.#startedAt);
    const isDue = this.run.state === "running" ? this.#isStillOlderThan(pause) : isNews;
    if (isDue) this.#refreshStill();
  }

  #isStillOlderThan(milliseconds: number): boolean {
    return performance.now() - this.#stillAt > milliseconds;
  }

  #refreshStill(): void {
    this.#stillAt = performance.now();
    this.widget.refreshStill();
  }

  #restage(): void {
    if (this.#staged !== this.run.latest) this.#stage.show(frameContent(this.run));
    this.#staged = this.run.latest;
  }

  #still(): Content {
    this.#restage();
    const { run, inputs } = this;
    return stillOf(run, this.#stage.still(), statusOf(run, inputs), inputs !== undefined);
  }

  async #update(): Promise<LiveUpdate> {
    this.#restage();
    const { version, state, latest, tally, stats } = this.run;
    const status = statusOf(this.run, this.inputs);
    const isStale = status.verdict === "STALE";
    this.#stage.isMoving = state === "running";
    // Drawing the still only while somebody is looking keeps messages from piling up in the server.
    const isOld = isStale !== this.#isStillStale || this.#isStillOlderThan(STILL_EVERY_MS);
    if (latest && (state !== "running" || isOld)) {
      this.#isStillStale = isStale;
      this.#refreshStill();
    }
    const frame = latest?.frame;
    return {
      ...status,
      version,
      state,
      stats,
      frame: frame && { number: frame.number, timestamp: frame.timestamp, name: frameName(frame) },
      failures: failureLines(this.run),
      traces: tally.traces,
      failedAt: tally.samples.map(({ verdict }) => verdict === "fail" || verdict === "error"),
      scene: await this.#stage.scene(),
    };
  }

  #keepFrame(): string {
    const frame = this.run.latest?.frame;
    if (!frame) throw new Error("There is no frame yet");
    return this.host.defineVariable("kept", frame, 'import("graticule").Frame');
  }
}
