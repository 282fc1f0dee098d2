import koffi from "koffi";
import { canDecode } from "../pixel-formats.js";
import type { RawFrame } from "../thread/backlog.js";
import { deviceOf, formatAdvice } from "./controls.js";
import { readFeature } from "./features.js";
import { attempt, call, type Handle, unref } from "./library.js";

const BUFFERS = 16;
const POLL_MICROSECONDS = 2000;
const SUCCESS = 0;
const CONTINUOUS = 0;
/** GigE Vision 1 counts frames from 1 to this, and starts again. */
const LAST_SHORT_ID = 65_535;

/** How many frames a camera took from one frame id to the next that arrived. */
export function framesBetween(earlier: number | undefined, id: number): number {
  if (earlier === undefined) return 1;
  if (id > earlier) return id - earlier;
  const wrapped = id + LAST_SHORT_ID - earlier;
  return wrapped > 0 && wrapped < LAST_SHORT_ID / 2 ? wrapped : 1;
}

function integers(prototype: string, buffer: Handle, count: number): number[] {
  const outputs = Array.from({ length: count }, (): [number] => [0]);
  call(`void ${prototype}(void *${", _Out_ int *".repeat(count)})`, buffer, ...outputs);
  return outputs.flat();
}

function bytesOf(buffer: Handle, height: number): Uint8Array {
  const size: [number] = [0];
  const data = call<Handle>(
    "void *arv_buffer_get_image_data(void *, _Out_ size_t *)",
    buffer,
    size,
  );
  const bytes = Buffer.allocUnsafeSlow(Number(size[0]));
  bytes.set(new Uint8Array(koffi.view(data, bytes.length)));
  const [afterRow = 0, afterImage = 0] = integers("arv_buffer_get_image_padding", buffer, 2);
  const stride = Math.floor((bytes.length - afterImage) / height);
  for (let y = 1; afterRow > 0 && y < height; y++) {
    bytes.copyWithin(y * (stride - afterRow), y * stride, (y + 1) * stride);
  }
  return bytes;
}

/** A camera's acquisition, from its start to its stop. */
export class Stream {
  readonly #camera: Handle;
  readonly #stream: Handle;
  readonly #format: string;
  #lastId: number | undefined;

  constructor(camera: Handle) {
    this.#camera = camera;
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
      for (let i = 0; i < BUFFERS; i++)
        this.#give(call("void *arv_buffer_new_allocate(size_t)", size));
      attempt("void arv_camera_set_acquisition_mode(void *, int)", camera, CONTINUOUS);
      attempt("void arv_camera_start_acquisition(void *)", camera);
    } catch (error) {
      unref(this.#stream);
      throw error;
    }
  }

  /**
   * Waits a moment for a frame. `advance` is how many the camera took since the last one, and
   * `frame` is missing if this one arrived incomplete.
   */
  poll(): { advance: number; frame?: Omit<RawFrame, "number"> } | undefined {
    const pop = "void *arv_stream_timeout_pop_buffer(void *, uint64_t)";
    const buffer = call<Handle | null>(pop, this.#stream, POLL_MICROSECONDS);
    if (!buffer) return undefined;
    try {
      // An incomplete frame may lack its id, so the next whole one accounts for it.
      if (call("int arv_buffer_get_status(void *)", buffer) !== SUCCESS) return { advance: 0 };
      const id = Number(call("uint64_t arv_buffer_get_frame_id(void *)", buffer));
      const advance = framesBetween(this.#lastId, id);
      this.#lastId = id;
      const [x = 0, y = 0, width = 0, height = 0] = integers(
        "arv_buffer_get_image_region",
        buffer,
        4,
      );
      const nanoseconds = Number(call("uint64_t arv_buffer_get_system_timestamp(void *)", buffer));
      const timestamp = nanoseconds / 1e6 || Date.now();
      const pixels = { width, height, format: this.#format, bytes: bytesOf(buffer, height) };
      return { advance, frame: { ...pixels, origin: { x, y }, timestamp } };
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

  #give(buffer: Handle): void {
    call("void arv_stream_push_buffer(void *, void *)", this.#stream, buffer);
  }
}
