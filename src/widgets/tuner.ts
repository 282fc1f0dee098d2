import * as v from "valibot";
import { isPlainRecord } from "../display/table.js";
import type { Host } from "../host/host.js";
import { settingCode, settingsCode } from "./code.js";
import { type Attempt, type Computation, errorText } from "./computation.js";
import { type Content, contentOf, stillNote } from "./content.js";
import { brief } from "./handle.js";
import type { Outcome, SaveStatus, Settings, TuningState } from "./messages.js";
import { onChangeover } from "./recipe/location.js";
import { lostRegions, placeRegions, withRegions } from "./region-places.js";
import type { TunedSettings } from "./settings.js";
import {
  onSourceChange,
  readByCell,
  type Source,
  staleNotices,
  tellSourceChange,
} from "./sources.js";
import { Stage } from "./stage.js";
import { FunctionVariables } from "./variables.js";
import { handler, Widget } from "./widget.js";

const aChange = v.object({
  changes: v.custom<Settings>(isPlainRecord),
  isFinal: v.boolean(),
  /** A view asks for one run at a time, so that changes never queue up behind a slow function. */
  runs: v.boolean(),
});

/** Another widget's drag has paused for this long before a function that reads it runs again. */
const FOLLOW_DELAY_MS = 120;
/** Nothing tells when a variable changes, so they are looked at this often. */
const LOOK_EVERY_MS = 500;

/** What to show of a call, once it has finished. */
async function settle({ outcome, startedAt, returnedAt }: Attempt<unknown>) {
  let milliseconds = returnedAt - startedAt;
  try {
    if ("error" in outcome) throw outcome.error;
    const finish = () => {
      milliseconds = performance.now() - startedAt;
    };
    const { result } = outcome;
    const content = contentOf(result instanceof Promise ? await result.finally(finish) : result);
    return { milliseconds, content };
  } catch (error) {
    return { milliseconds, error: errorText(error) };
  }
}

/** The widget of `tune`: it runs the function on the latest values and shows what comes of it. */
export class Tuner {
  readonly widget: Widget;
  private readonly settings: TunedSettings;
  readonly #stage = new Stage(() => this.widget.refreshStill());
  readonly #readByCell = readByCell();
  readonly #variables: FunctionVariables | undefined;
  #shown: Attempt<unknown> | undefined;
  #last: Omit<Outcome, "scene"> | undefined;
  #running: Promise<void> | undefined;
  /** What the cell has to wait for before the still is drawn. */
  #due: Promise<void>;
  #followTimer: NodeJS.Timeout | undefined;
  #statusSent = "";
  /** Counts interrupts. A run that began before the last one is disowned. */
  #epoch = 0;

  constructor(
    private readonly host: Host,
    private readonly computation: Computation<unknown>,
    source: Source,
  ) {
    const { settings } = computation;
    this.settings = settings;
    this.#due = this.#start();
    if (host.interactive) this.#variables = new FunctionVariables(host.watchVariables([]));
    this.#variables?.noteRun();
    const looking = host.interactive && setInterval(() => this.#look(), LOOK_EVERY_MS).unref();
    const stops = [
      () => looking && clearInterval(looking),
      () => this.#variables?.end(),
      host.onInterrupt(() => this.#onInterrupt()),
      onSourceChange(() => this.#follow()),
      onChangeover(() => this.#onChangeover()),
    ];
    const answer = async (runs: boolean) => {
      // Its own run comes first, so that it does not take itself for one that has to follow.
      const caughtUp = runs && this.#catchUp();
      tellSourceChange();
      await caughtUp;
      return this.#status();
    };
    this.widget = new Widget(host, {
      kind: "tune",
      state: () => this.#state(),
      still: () => this.#due.then(() => this.#still()),
      onClose: () => {
        for (const stop of stops) stop();
        clearTimeout(this.#followTimer);
        settings.entry.close();
        source.isEnded = true;
        tellSourceChange();
      },
      handlers: {
        ...this.#stage.handlers,
        set: handler(aChange, ({ changes, isFinal, runs }) => {
          settings.change(changes, isFinal);
          return answer(runs);
        }),
        save: () => {
          settings.saveDefaulted();
          return answer(true);
        },
      },
    });
    this.#statusSent = JSON.stringify(this.#status());
    settings.entry.open((isChangeover) => {
      if (isChangeover) this.widget.send("changeover", null);
      tellSourceChange();
    });
  }

  get #isCurrent(): boolean {
    return this.#shown !== undefined && this.#shown === this.computation.current;
  }

  #status(): SaveStatus {
    const status = this.settings.entry.status;
    const followed = this.#shown?.reads.sources ?? [];
    const stale = [
      ...this.#readByCell.changed.filter((source) => !followed.includes(source)),
      ...followed.filter(({ isEnded }) => isEnded),
    ];
    const names = this.#isCurrent && this.#variables?.changed.join(" and ");
    const lost = this.#last ? lostRegions(this.#stage.content, this.#last) : [];
    const changed = names
      ? [`Stale: ${names} changed after this ran. A control will use the new value.`]
      : [];
    return { ...status, notices: [...staleNotices(stale), ...changed, ...lost, ...status.notices] };
  }

  #sendStatus(): void {
    const status = this.#status();
    if (JSON.stringify(status) === this.#statusSent) return;
    this.#statusSent = JSON.stringify(status);
    this.widget.send("status", status);
    this.widget.refreshStill();
  }

  // A widget whose cell was run again may have got its successor only now.
  #look(): void {
    const isOrphan = this.#isCurrent && this.#shown?.reads.sources.some(({ isEnded }) => isEnded);
    if (isOrphan && this.#variables?.changed.length) {
      this.computation.forget();
      this.#follow();
    }
    this.#sendStatus();
  }

  /** Runs the function now, from within a cell. */
  #start(): Promise<void> {
    if (this.host.interactive) this.computation.attempt();
    else void this.computation.attemptUnwatched();
    return this.#catchUp();
  }

  #onChangeover(): void {
    if (this.computation.isRunning || this.computation.current) return;
    this.#due = this.#start();
    this.widget.redrawStill();
  }

  // Otherwise a function that never ends would start again when the page is reloaded.
  #onInterrupt(): void {
    const wasAtWork = this.#running !== undefined || this.computation.isRunning;
    this.#epoch++;
    [this.#running, this.#due] = [undefined, Promise.resolve()];
    if (!wasAtWork || !this.#last || this.#isCurrent) return;
    this.#shown = this.computation.abandon();
    this.#last = { ...this.#last, settings: this.#shown.stored, error: "Interrupted" };
    void this.#publish();
  }

  /** Answers a change that was made elsewhere: in the file, or in a widget that the function reads. */
  #follow(): void {
    this.#sendStatus();
    if (this.#running || this.#isCurrent) return;
    this.widget.send("behind", null);
    clearTimeout(this.#followTimer);
    this.#followTimer = setTimeout(() => {
      // The cell that replaces a widget may still be on its way to declaring the new one.
      if (this.#variables?.areUnset) this.#follow();
      else void (this.#isCurrent ? this.#publish() : this.#catchUp());
    }, FOLLOW_DELAY_MS).unref();
  }

  async #state(): Promise<TuningState> {
    await this.#catchUp();
    const { name, specs } = this.settings;
    return { name, controls: specs, status: this.#status(), outcome: await this.#outcome() };
  }

  async #outcome(): Promise<Outcome> {
    const last = this.#last ?? { settings: this.settings.stored, milliseconds: 0, places: {} };
    return { ...last, scene: await this.#stage.scene() };
  }

  async #publish(): Promise<void> {
    this.widget.send("outcome", await this.#outcome());
    this.#sendStatus();
    this.widget.refreshStill();
  }

  #catchUp(): Promise<void> {
    if (this.#isCurrent && !this.#running) return Promise.resolve();
    this.#running ??= this.#runUntilCurrent(this.#epoch);
    return this.#running;
  }

  async #runUntilCurrent(epoch: number): Promise<void> {
    try {
      do {
        const isFirst = !this.#last;
        const attempt = this.computation.attempt();
        const { content, ...facts } = await settle(attempt);
        if (epoch !== this.#epoch) return;
        const before = this.#stage.content;
        const { content: placed, places } = placeRegions(content ?? before, before, this.settings);
        this.#stage.show(placed);
        [this.#shown, this.#last] = [attempt, { settings: attempt.stored, places, ...facts }];
        this.#variables?.noteRun();
        if (!isFirst) await this.#publish();
      } while (epoch === this.#epoch && !this.#isCurrent);
    } finally {
      if (epoch === this.#epoch) this.#running = undefined;
    }
  }

  #still(): Content {
    const { specs, name } = this.settings;
    const { settings = this.settings.stored, places = {}, error } = this.#last ?? {};
    const { summary, panels } = error ? { summary: error, panels: [] } : this.#stage.still();
    const marked = withRegions(panels, { settings, places });
    const values = Object.entries(specs).map(
      ([key, spec]) => `${spec.label ?? key} = ${brief(settingCode(spec, settings[key]))}`,
    );
    const heading = [name, values.join(", ")].filter(Boolean).join(": ");
    const lines = [summary, ...this.#status().notices].filter(Boolean);
    return {
      summary: heading || settingsCode(specs, settings),
      panels: [
        ...(lines.length > 0 ? [{ type: "text", lines } as const] : []),
        ...marked,
        ...stillNote(this.host),
      ],
    };
  }
}
