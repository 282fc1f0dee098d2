// Parts are drawn in a process, not a thread: canvas crashes in threads that come and go.
import { type ChildProcess, fork } from "node:child_process";
import { type Image, imageFrom } from "../../image/image.js";
import { builtScript } from "../thread/thread.js";
import type { Delivery, Order } from "./studio.js";

const PARTS_KEPT = 4;

/** A drawn part. */
export interface Drawn extends Omit<Delivery, "pixels"> {
  readonly image: Image;
}

/** The parts of one belt. Its process ends with this one, and does not keep it alive. */
export class PartSupply {
  readonly #belt: Omit<Order, "index">;
  readonly #child: ChildProcess;
  readonly #ended: Promise<void>;
  readonly #kept = new Map<number, Promise<Drawn>>();
  readonly #waiting: ((delivery?: Delivery) => void)[] = [];

  constructor(belt: Omit<Order, "index">) {
    this.#belt = belt;
    const child = fork(builtScript("sim/studio"), {
      execArgv: [],
      env: { ...process.env, GRATICULE_THREADS: "1" },
      serialization: "advanced",
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    this.#child = child;
    child.on("message", (delivery: Delivery) => this.#waiting.shift()?.(delivery));
    this.#ended = new Promise<unknown>((end) => child.on("exit", end).on("error", end)).then(() => {
      for (const deliver of this.#waiting.splice(0)) deliver();
    });
    child.unref();
    child.channel?.unref();
  }

  /** Part number `index`, which is drawn unless it is among the last few that were asked for. */
  part(index: number): Promise<Drawn> {
    const kept = this.#kept;
    const part = kept.get(index) ?? this.#draw(index);
    // One that was ordered ahead may never be awaited.
    if (!kept.delete(index)) part.catch(() => undefined);
    kept.set(index, part);
    for (const old of [...kept.keys()].slice(0, -PARTS_KEPT)) kept.delete(old);
    return part;
  }

  close(): Promise<void> {
    this.#child.kill("SIGKILL");
    return this.#ended;
  }

  async #draw(index: number): Promise<Drawn> {
    const delivery = await new Promise<Delivery | undefined>((deliver) => {
      if (!this.#child.connected) return deliver(undefined);
      this.#waiting.push(deliver);
      this.#child.send({ ...this.#belt, index } satisfies Order);
    });
    if (!delivery) throw new Error("the process that draws its parts has ended");
    const { pixels, ...truth } = delivery;
    return { image: imageFrom(pixels), ...truth };
  }
}
