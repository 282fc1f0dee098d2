import { closestName, either, quote } from "../../checks/wording.js";
import { convert } from "../../image/convert.js";
import type { Image } from "../../image/image.js";
import { multiply } from "../../process/pixels/arithmetic.js";
import type { CameraSettings } from "../settings.js";
import {
  type Backend,
  type Capture,
  READ_PATIENCE_MS,
  type Source,
  type Status,
} from "../source.js";
import { Bell } from "../waiting.js";
import { FRAMES_PER_PART, placeAt, shifted } from "./belt.js";
import { PARTS } from "./parts.js";
import { type Drawn, PartSupply } from "./supply.js";

/** At this exposure, in microseconds, and no gain, a part has the brightness that it is drawn with. */
const NORMAL_EXPOSURE = 10_000;
/** A light barrier on the belt fires once in this many frame times. */
const FRAMES_PER_BARRIER = 6;

type Settings = Required<Omit<CameraSettings, "crop">>;

function exposed(image: Image, { exposure, gain, pixelFormat }: Settings): Image {
  const kind = pixelFormat === "Mono8" ? "gray" : "rgb";
  const seen = image.kind === kind ? image : convert(image, { kind });
  const factor = Math.min((exposure / NORMAL_EXPOSURE) * 10 ** (gain / 20), 1000);
  return factor === 1 ? seen : multiply(seen, factor);
}

class SimulatedCamera implements Source {
  readonly #bell = new Bell();
  readonly #openedAt = Date.now();
  #settings: Settings;
  #depth = 0;
  #number = 0;
  /** The belt's place for the next frame, in frames. It stands still while nobody is acquiring. */
  #step = 0;
  /** When the next frame is due; 0 for at once. */
  #due = 0;
  #fired = 0;

  constructor(
    readonly name: string,
    readonly supply: PartSupply,
    first: Drawn,
    private readonly isFixed = false,
  ) {
    const pixelFormat = first.image.kind === "rgb" ? "RGB8" : "Mono8";
    this.#settings = {
      exposure: NORMAL_EXPOSURE,
      gain: 0,
      frameRate: 30,
      pixelFormat,
      trigger: "off",
    };
  }

  async configure({ crop: _, ...changes }: CameraSettings): Promise<Status> {
    const settings = { ...this.#settings, ...changes };
    if (!["Mono8", "RGB8"].includes(settings.pixelFormat)) {
      throw new RangeError(
        `pixelFormat must be "Mono8" or "RGB8", got ${quote(settings.pixelFormat)}`,
      );
    }
    if (!/^(off|software|Line\d)$/.test(settings.trigger)) {
      throw new RangeError(
        `trigger must be "off", "software" or "Line1", got ${quote(settings.trigger)}`,
      );
    }
    if (changes.trigger || changes.frameRate) this.#due = 0;
    this.#settings = settings;
    return { settings };
  }

  async start(depth: number): Promise<void> {
    if (this.#depth === 0) [this.#step, this.#due] = [this.#nextArrival(), 0];
    this.#depth = depth;
  }

  async stop(): Promise<void> {
    this.#depth = this.#fired = 0;
    this.#bell.ring();
  }

  async trigger(): Promise<void> {
    this.#fired++;
    this.#bell.ring();
  }

  async read(): Promise<Capture[]> {
    const { trigger } = this.#settings;
    const isFree = trigger === "off";
    const wait = trigger === "software" && this.#fired === 0 ? Infinity : this.#due - Date.now();
    if (wait > 0) {
      await this.#bell.nextOrAfter(Math.min(wait, READ_PATIENCE_MS));
      return [];
    }
    if (!isFree) this.#step = this.#nextArrival();
    const asked = Date.now();
    const drawn = await this.supply.part(this.#index());
    // The belt waits for a part that is drawn late, or a slow computer would never catch up.
    if (this.#due && this.#step % FRAMES_PER_PART === 0) this.#due += Date.now() - asked;
    if (this.#depth === 0) return [];
    void this.supply.part(this.#index() + 1);
    return isFree ? this.#runFreely(drawn) : [this.#triggered(drawn)];
  }

  close(): Promise<void> {
    return this.supply.close();
  }

  #index(): number {
    return Math.floor(this.#step / FRAMES_PER_PART);
  }

  #nextArrival(): number {
    return Math.ceil(this.#step / FRAMES_PER_PART) * FRAMES_PER_PART;
  }

  #triggered(drawn: Drawn): Capture {
    const { trigger, frameRate } = this.#settings;
    if (trigger === "software") this.#fired--;
    else this.#due = Date.now() + (FRAMES_PER_BARRIER * 1000) / frameRate;
    return this.#capture(drawn, Date.now());
  }

  /** The frames of this part that have come due, but for those that a real camera would have lost. */
  #runFreely(drawn: Drawn): Capture[] {
    const [now, period, index] = [Date.now(), 1000 / this.#settings.frameRate, this.#index()];
    this.#due ||= now;
    const lost = Math.max(0, Math.floor((now - this.#due) / period) + 1 - this.#depth);
    this.#number += lost;
    this.#due += lost * period;
    // The belt never passes over a whole part, so that none is drawn in vain.
    this.#step = Math.min(this.#step + lost, (index + 1) * FRAMES_PER_PART - 1);
    const captures: Capture[] = [];
    for (; this.#due <= now && this.#index() === index; this.#due += period) {
      captures.push(this.#capture(drawn, this.#due));
    }
    return captures;
  }

  #capture({ image, faulty, scene }: Drawn, timestamp: number): Capture {
    const [part, settings] = [this.#index(), this.#settings];
    const phase = this.#step++ % FRAMES_PER_PART;
    const { shift, inPosition } = placeAt(this.isFixed ? 0 : phase, image.width);
    const truth = { part, faulty, inPosition, offset: { x: shift, y: 0 }, scene };
    const develop = async (): Promise<Image> => {
      const follower = inPosition ? image : (await this.supply.part(part + 1)).image;
      return exposed(shifted(image, follower, shift), settings);
    };
    const deviceTimestamp = timestamp - this.#openedAt;
    return { number: this.#number++, timestamp, deviceTimestamp, truth, develop };
  }
}

/** A camera over a belt of simulated parts. */
export function simulatedBackend(key: string): Backend {
  return {
    noun: "a simulated camera",
    options: ["exposure", "gain", "frameRate", "pixelFormat", "trigger", "seed", "faultRate"],
    async open({ seed = 1, faultRate = 0.25 }, signal) {
      const known = Object.hasOwn(PARTS, key) ? PARTS[key] : undefined;
      if (!known) {
        const meant = closestName(key, Object.keys(PARTS));
        const all = either(Object.keys(PARTS).map((name) => `"sim:${name}"`));
        throw new Error(`no part is called ${quote(key)}; use ${meant ? `"sim:${meant}"` : all}`);
      }
      const supply = new PartSupply({ key, seed, faultRate });
      signal.addEventListener("abort", () => void supply.close());
      return new SimulatedCamera(known.name, supply, await supply.part(0), known.isFixed);
    },
  };
}
