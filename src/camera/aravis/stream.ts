import koffi from "koffi";
import type { Warn } from "../losses.js";
import { canDecode } from "../pixel-formats.js";
import type { Spoiled } from "../source.js";
import type { RawFrame } from "../thread/backlog.js";
import { deviceOf, formatAdvice } from "./controls.js";
import { hasFeature, readFeature } from "./features.js";
import { hasClock, packetLossRemedy, sizeSocket } from "./gige.js";
import { attempt, call, type Handle, isA, unref } from "./library.js";
import type { Numbering } from "./numbering.js";

const BUFFERS = 16;
const POLL_MICROSECONDS = 2000;
const CONTINUOUS = 0;
/** Of ArvBufferStatus. The others mean that some of the frame was lost. */
const STATUS = { success: 0, sizeMismatch: 5, aborted: 7, payloadNotSupported: 8 };

const COUNTED = "camera.losses has the count";
const USB_REMEDY =
  "use a short USB 3 cable on a port of its own, without a hub, or lower the feature DeviceLinkThroughputLimit";

/** What outlasts a camera's streams. */
export interface StreamContext {
  readonly numbering: Numbering;
  /** The socket buffer that the system grants. */
  readonly socketBytes: number;
  readonly warn: Warn;
}

function integers(prototype: string, buffer: Handle, count: number): number[] {
  const outputs = Array.from({ length: count }, (): [number] => [0]);
  call(`void ${prototype}(void *${", _Out_ int *".repeat(count)})`, buffer, ...outputs);
  return outputs.flat();
}

function bytesOf(buffer: Handle, width: number, height: number): Uint8Array {
  const size: [number] = [0];
  const data = call<Handle>(
    "void *arv_buffer_get_image_data(void *, _Out_ size_t *)",
    buffer,
    size,
  );
  const bytes = Buffer.allocUnsafeSlow(Number(size[0]));
  bytes.set(new Uint8Array(koffi.view(data, bytes.length)));
  const [padding = 0] = integers("arv_buffer_get_image_padding", buffer, 2);
  if (padding === 0) return bytes;
  // Chunk data may follow the image, so only the format tells a row's length: its third byte has the bits.
  const bits = (call("uint32_t arv_buffer_get_image_pixel_format(void *)", buffer) >> 16) & 0xff;
  const row = Math.ceil((width * bits) / 8);
  for (let y = 1; y < height; y++) {
    bytes.copyWithin(y * row, y * (row + padding), y * (row + padding) + row);
  }
  return bytes;
}

const millisecondsOf = (buffer: Handle, clock: string): number =>
  Number(call(`uint64_t arv_buffer_get_${clock}(void *)`, buffer)) / 1e6;

/** A camera's acquisition, from its start to its stop. */
export class Stream {
  readonly #camera: Handle;
  readonly #context: StreamContext;
  readonly #stream: Handle;
  readonly #format: string;
  readonly #hasClock: boolean;
  readonly #lossRemedy: string;

  constructor(camera: Handle, context: StreamContext) {
    this.#camera = camera;
    this.#context = context;
    const device = deviceOf(camera);
    this.#format = String(readFeature(device, "PixelFormat"));
    if (!canDecode(this.#format)) {
      throw new RangeError(
        `its pixelFormat ${this.#format} cannot be decoded; ${formatAdvice(device)}`,
      );
    }
    this.#stream = attempt(
      "void *arv_camera_create_stream(void *, void *, void *)",
      camera,
      null,
      null,
    );
    try {
      const size = attempt("uint arv_camera_get_payload(void *)", camera);
      const isGige = isA(device, "gv_device");
      if (isGige) sizeSocket(this.#stream, context.socketBytes);
      this.#hasClock = !isGige || hasClock(device);
      this.#lossRemedy = isGige ? packetLossRemedy(device, context.socketBytes, size) : USB_REMEDY;
      for (let i = 0; i < BUFFERS; i++)
        this.#give(call("void *arv_buffer_new_allocate(size_t)", size));
      context.numbering.restart();
      this.#makeContinuous(device);
      attempt("void arv_camera_start_acquisition(void *)", camera);
    } catch (error) {
      unref(this.#stream);
      throw error;
    }
  }

  /** Waits a moment for a frame. */
  poll(): RawFrame | Spoiled | undefined {
    const pop = "void *arv_stream_timeout_pop_buffer(void *, uint64_t)";
    const buffer = call<Handle | null>(pop, this.#stream, POLL_MICROSECONDS);
    if (!buffer) return undefined;
    try {
      const status = call("int arv_buffer_get_status(void *)", buffer);
      if (status === STATUS.aborted) return undefined;
      return status === STATUS.success ? this.#whole(buffer) : this.#spoiled(status);
    } finally {
      this.#give(buffer);
    }
  }

  /** `isReachable` is false for a lost camera, which would only make us wait. */
  close(isReachable: boolean): void {
    try {
      if (isReachable) attempt("void arv_camera_stop_acquisition(void *)", this.#camera);
    } finally {
      unref(this.#stream);
    }
  }

  #makeContinuous(device: Handle): void {
    if (!hasFeature(device, "AcquisitionMode")) return;
    const mode = readFeature(device, "AcquisitionMode");
    if (mode === "Continuous") return;
    attempt("void arv_camera_set_acquisition_mode(void *, int)", this.#camera, CONTINUOUS);
    const remedy = "snap() and sequence() take single frames";
    this.#context.warn({ text: `AcquisitionMode is now Continuous, not ${mode}; ${remedy}` });
  }

  #whole(buffer: Handle): RawFrame | Spoiled {
    if (call("uint arv_buffer_get_n_parts(void *)", buffer) === 0) {
      return this.#spoiled(STATUS.payloadNotSupported);
    }
    const id = Number(call("uint64_t arv_buffer_get_frame_id(void *)", buffer));
    const { number, missing } = this.#context.numbering.whole(id);
    if (missing > 0) {
      const text = `frames that it took never arrived; ${this.#lossRemedy}. ${COUNTED}`;
      this.#context.warn({ text, loss: "missing", count: missing });
    }
    const [x = 0, y = 0, width = 0, height = 0] = integers(
      "arv_buffer_get_image_region",
      buffer,
      4,
    );
    return {
      ...{ width, height, format: this.#format, bytes: bytesOf(buffer, width, height) },
      number,
      origin: { x, y },
      timestamp: millisecondsOf(buffer, "system_timestamp") || Date.now(),
      deviceTimestamp: this.#hasClock ? millisecondsOf(buffer, "timestamp") : undefined,
    };
  }

  #spoiled(status: number): Spoiled {
    const fault = this.#faultOf(status);
    const text = `a frame was thrown away, as ${fault}. ${COUNTED}`;
    this.#context.warn({ text, loss: "incomplete" });
    return { number: this.#context.numbering.incomplete(), timestamp: Date.now(), fault };
  }

  #faultOf(status: number): string {
    if (status === STATUS.payloadNotSupported) {
      return "it held no image that Aravis can read; switch the camera's compression, chunk mode and GenDC off";
    }
    const cause =
      status === STATUS.sizeMismatch ? "not of the announced size" : "packets were lost";
    return `it arrived incomplete (${cause}); ${this.#lossRemedy}`;
  }

  #give(buffer: Handle): void {
    call("void arv_stream_push_buffer(void *, void *)", this.#stream, buffer);
  }
}
