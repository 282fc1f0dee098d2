import { LEAST_AHEAD, Pace, type Parcel } from "../live/pace.js";
import type { LiveUpdate } from "../live/protocol.js";
import type { Port } from "./port.js";

/** Updates that come close together each get a paint of their own, but no more than these wait. */
const MOST_WAITING = 2;

/** Resolves before the next paint, so never while the tab is hidden. */
const nextPaint = () => new Promise(requestAnimationFrame);

/** Shows a live view's updates one at a time, and tells the kernel how many more it may send. */
export function follow(
  port: Port,
  first: LiveUpdate,
  show: (update: LiveUpdate) => Promise<void>,
  complain: (fault: string) => void,
): void {
  let waiting: Parcel<LiveUpdate>[] = [];
  let [version, feeds, isShowing] = [first.version, 0, true];
  let acknowledge: (parcel: Parcel<LiveUpdate>) => void;

  async function paint(update: LiveUpdate | undefined): Promise<void> {
    version = update?.version ?? version;
    if (update) await show(update).catch((error: Error) => complain(error.message));
    await nextPaint();
  }

  async function showWaiting(): Promise<void> {
    isShowing = true;
    for (let parcel = waiting.shift(); parcel; parcel = waiting.shift()) {
      acknowledge(parcel);
      if (parcel.fault !== undefined) complain(parcel.fault);
      await paint(parcel.update);
    }
    isShowing = false;
  }

  function subscribe(): void {
    const [own, pace] = [++feeds, new Pace()];
    const feed = `feed ${port.name} ${own}`;
    waiting = [];
    acknowledge = (parcel) => {
      const upTo = pace.take(parcel, performance.now());
      if (upTo !== undefined) port.tell("allow", { feed, after: version, upTo });
    };
    port.on<Parcel<LiveUpdate>>(feed, (parcel) => {
      if (own !== feeds) return;
      waiting = [...waiting, parcel].slice(-MOST_WAITING);
      if (!isShowing) void showWaiting();
    });
    port.tell("allow", { feed, after: version, upTo: LEAST_AHEAD });
  }

  // An interrupt can end the kernel's side of a feed by force.
  port.on("interrupted", subscribe);
  subscribe();
  void paint(first).then(showWaiting);
}
