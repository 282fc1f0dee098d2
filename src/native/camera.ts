import { bind } from "./addon.js";
import type { Pixels } from "./pixels.js";

interface CameraKernels {
  unpackSamples(
    packed: Uint8Array,
    samples: Uint16Array,
    bits: number,
    packing: "continuous" | "pairs",
  ): void;
  demosaicFrame(mosaic: Pixels, rgb: Pixels, redX: number, redY: number): void;
  reorderToRgb(source: Uint8Array, rgb: Pixels, channels: number, blueFirst: boolean): void;
}

/** The functions of `native/binding/camera.cc`. */
export const cameraKernels: CameraKernels = bind();
