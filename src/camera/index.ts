export type { Camera, CameraState } from "./camera.js";
export type { Frame, FrameTruth } from "./frame.js";
export { type CameraInfo, listCameras } from "./list.js";
export type { CameraLosses } from "./losses.js";
export { openCamera } from "./open.js";
export type { Ring } from "./ring.js";
export type {
  CameraSettings,
  FramesOptions,
  GrabOptions,
  OpenCameraOptions,
  SequenceOptions,
  SnapOptions,
  WaitOptions,
} from "./settings.js";
export type { Feature, FeatureValue } from "./source.js";
