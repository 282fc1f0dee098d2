// Parts ride a belt from left to right. Each creeps past the camera, then makes way for the next.
import type { Image } from "../../image/image.js";
import { allocateImage } from "../../image/output.js";

/** Frames from one part to the next. */
export const FRAMES_PER_PART = 60;
const FRAMES_IN_POSITION = 52;
/** How far a part creeps while it is in position, as a share of the frame's width. */
const CREEP = 0.02;

/** Where a part is, some frames after it arrived. */
export function placeAt(phase: number, width: number): { shift: number; inPosition: boolean } {
  const crept = (CREEP * Math.min(phase, FRAMES_IN_POSITION)) / FRAMES_IN_POSITION;
  const leaving = Math.max(0, phase + 1 - FRAMES_IN_POSITION);
  const moved = ((1 - CREEP) * leaving) / (FRAMES_PER_PART - FRAMES_IN_POSITION + 1);
  return { shift: Math.round((crept + moved) * width), inPosition: leaving === 0 };
}

/** A picture moved to the right, with the end of another coming in on the left. */
export function shifted(image: Image, follower: Image, shift: number): Image {
  const target = allocateImage("camera", image);
  const [row, split] = [image.width * image.channels, shift * image.channels];
  target.data.set(image.data.subarray(0, image.data.length - split), split);
  for (let start = 0; start < image.data.length; start += row) {
    target.data.set(follower.data.subarray(start + row - split, start + row), start);
  }
  return target;
}
