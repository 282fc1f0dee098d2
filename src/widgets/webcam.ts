// The webcam of the browser that shows the notebook. Frames are asked for one at a time, so a slow
// link gives fewer of them and never old ones.
import * as v from "valibot";
import type { Warn } from "../camera/losses.js";
import { type Backend, type Capture, READ_PATIENCE_MS, type Source } from "../camera/source.js";
import { Bell } from "../camera/waiting.js";
import { sizeText } from "../checks/wording.js";
import { currentHost, type Host } from "../host/host.js";
import { readImage } from "../io/read.js";
import type { WebcamWish } from "./webcam-protocol.js";
import { handler, Widget } from "./widget.js";

/** A frame that the browser shows was exposed up to about this long before. */
const BROWSER_DELAY_MS = 100;
/** A request is lost if its page is reloaded. */
const ASK_AGAIN_MS = 5000;
const MOST_PIXELS = 2 ** 26;

const short = v.pipe(v.string(), v.maxLength(500));
const aGreeting = v.object({ view: short, name: short, frameRate: v.optional(v.number()) });
const aFrame = v.object({ id: v.number(), bytes: v.instance(Uint8Array) });

class BrowserWebcam implements Source {
  readonly #widget: Widget;
  readonly #bell = new Bell();
  #greeting: v.InferOutput<typeof aGreeting> | undefined;
  #refusal: string | undefined;
  #asked: { readonly id: number; readonly at: number } | undefined;
  #captures: Capture[] = [];
  #requests = 0;
  #number = 0;

  constructor(
    host: Host,
    private readonly wish: WebcamWish,
    private readonly warn: Warn,
  ) {
    const ringing =
      <T>(note: (value: T) => void) =>
      (value: T) => {
        note(value);
        this.#bell.ring();
      };
    this.#widget = new Widget(host, {
      kind: "webcam",
      state: () => wish,
      still: () => ({ summary: "The browser's webcam", panels: [] }),
      handlers: {
        ready: handler(
          aGreeting,
          ringing((greeting) => {
            [this.#greeting, this.#asked] = [greeting, undefined];
          }),
        ),
        refused: handler(
          short,
          ringing((reason) => {
            if (!this.#greeting) this.#refusal = reason;
          }),
        ),
        frame: handler(
          aFrame,
          ringing((frame) => this.#receive(frame)),
        ),
      },
      onClose: ringing<void>(() => {
        this.#refusal ??= "its preview was closed";
      }),
    });
  }

  get name(): string {
    return this.#greeting?.name ?? "";
  }

  async ready(): Promise<this> {
    while (!this.#greeting && !this.#refusal) await this.#bell.next();
    if (this.#refusal) throw new Error(this.#refusal);
    return this;
  }

  async configure({ frameRate = this.wish.frameRate }) {
    if (frameRate !== this.wish.frameRate) {
      throw new Error("its frameRate is fixed once it is open; pass it to openCamera");
    }
    return { settings: { frameRate: this.#greeting?.frameRate }, latency: BROWSER_DELAY_MS };
  }

  async read(): Promise<Capture[]> {
    if (this.#refusal) throw new Error(this.#refusal);
    if (!this.#asked || Date.now() - this.#asked.at > ASK_AGAIN_MS) {
      this.#asked = { id: this.#requests++, at: Date.now() };
      this.#widget.send("capture", { view: this.#greeting?.view, id: this.#asked.id });
    }
    if (this.#captures.length === 0) await this.#bell.nextOrAfter(READ_PATIENCE_MS);
    return this.#captures.splice(0);
  }

  close(): Promise<void> {
    return this.#widget.close();
  }

  #receive({ id, bytes }: v.InferOutput<typeof aFrame>): void {
    if (id !== this.#asked?.id) return;
    const develop = async () => {
      const image = await readImage(bytes, { maxPixels: MOST_PIXELS });
      const wanted = this.wish.size?.join("x");
      if (wanted && wanted !== sizeText(image)) {
        this.warn({
          text: `size is ${sizeText(image)}, not ${wanted} as asked; it has no such mode`,
        });
      }
      return image;
    };
    // The two clocks may differ, but the frame is certainly newer than our request.
    this.#captures = [{ number: this.#number++, timestamp: this.#asked.at, develop }];
    this.#asked = undefined;
  }
}

/** A webcam at the far end of the notebook's connection. */
export function browserBackend(label: string): Backend {
  return {
    noun: "a browser's webcam",
    options: ["size", "frameRate"],
    isExclusive: true,
    graceSeconds: 50,
    async open({ size, frameRate }, signal, warn) {
      const host = currentHost();
      if (!host?.interactive) {
        throw new Error('it needs a notebook that is open in a browser; otherwise use "webcam:"');
      }
      const webcam = new BrowserWebcam(host, { label, size, frameRate }, warn);
      signal.addEventListener("abort", () => void webcam.close());
      return webcam.ready();
    },
  };
}
