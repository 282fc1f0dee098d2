// Sends updates to views. Each allows a few beyond the last that it has drawn, so a slow link gets
// fewer frames instead of older ones, and a closed tab gets none.
import * as v from "valibot";
import { messageOf } from "../../camera/waiting.js";
import type { Run } from "../../runtime/live/run.js";
import { MOST_AHEAD, type Parcel } from "./pace.js";
import type { LiveUpdate } from "./protocol.js";

/** A page that is closed does not say so, so the views that were silent the longest are forgotten. */
const MOST_VIEWS = 64;

/** A view's leave to send it more. */
export const anAllowance = v.object({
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
  isSending: boolean;
}

/** The views of one run. */
export class Feeds {
  readonly #feeds = new Map<string, Feed>();

  constructor(
    private readonly run: Pick<Run<unknown>, "version" | "changed">,
    private readonly makeUpdate: () => Promise<LiveUpdate>,
    private readonly send: (feed: string, parcel: Parcel<LiveUpdate>) => void,
  ) {}

  allow({ feed: name, after, upTo }: v.InferOutput<typeof anAllowance>): void {
    const feeds = this.#feeds;
    const feed = feeds.get(name) ?? { version: after, serial: 0, upTo: 0, isSending: false };
    feeds.delete(name);
    feeds.set(name, feed);
    for (const old of [...feeds.keys()].slice(0, -MOST_VIEWS)) feeds.delete(old);
    feed.upTo = Math.min(upTo, feed.serial + MOST_AHEAD);
    if (!feed.isSending) void this.#sendAllowed(name, feed);
  }

  async #sendAllowed(name: string, feed: Feed): Promise<void> {
    const { run } = this;
    feed.isSending = true;
    while (feed.serial < feed.upTo) {
      while (run.version <= feed.version) await run.changed.next();
      feed.version = run.version;
      const content = await this.makeUpdate().then(
        (update) => ({ update }),
        (error) => ({ fault: messageOf(error) }),
      );
      this.send(name, { ...content, serial: ++feed.serial, sentAt: performance.now() });
    }
    feed.isSending = false;
  }
}
