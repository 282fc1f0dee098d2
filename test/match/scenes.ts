import { readFileSync } from "node:fs";
import type { Image } from "../../src/image/index.js";
import { wrapAngle } from "../../src/roi/angles.js";
import { python } from "../support/oracle.js";

export interface Pose {
  readonly x: number;
  readonly y: number;
  readonly angle: number;
}

/** The arguments of `make_scene` in scenes.py. */
export interface SceneOptions {
  readonly kind: string;
  readonly size: readonly [number, number];
  readonly [name: string]: unknown;
}

export interface Scene {
  readonly image: Image;
  readonly template: Image;
  readonly poses: readonly Pose[];
}

let loaded: Promise<unknown> | undefined;

/** Python with scenes.py in scope. */
export async function withScenes<T>(
  code: string,
  inputs: Record<string, unknown> = {},
): Promise<T> {
  loaded ??= python(readFileSync(new URL("scenes.py", import.meta.url), "utf8"));
  await loaded;
  return python<T>(code, inputs);
}

/** Also leaves `scene` and `template` set in Python. */
export function makeScene(options: SceneOptions): Promise<Scene> {
  const code = `
    scene, template, poses = make_scene(**options)
    {"image": image(scene), "template": image(template), "poses": poses}`;
  return withScenes(code, { options });
}

/** How far the nearest of some matches is from a pose. */
export function errorOf(
  pose: Pose,
  matches: readonly Pose[],
): Pose & { readonly distance: number } {
  const errors = matches.map((match) => {
    const [x, y] = [match.x - pose.x, match.y - pose.y];
    return { x, y, angle: wrapAngle(match.angle - pose.angle), distance: Math.hypot(x, y) };
  });
  const none = { x: Infinity, y: Infinity, angle: Infinity, distance: Infinity };
  return errors.reduce((best, error) => (error.distance < best.distance ? error : best), none);
}

export function rms(values: readonly number[]): number {
  return Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);
}
