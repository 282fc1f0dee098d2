// Values as the TypeScript that makes them. Both the kernel and the browser use this file.
import type { Point, Region } from "../roi/types.js";
import type { ControlSpec, Settings } from "./messages.js";

const pointCode = ({ x, y }: Point): string => `point(${x}, ${y})`;
const listCode = (points: readonly Point[]): string => `[${points.map(pointCode).join(", ")}]`;

function fieldsCode<T>(shape: T, ...names: (keyof T & string)[]): string {
  return `{ ${names.map((name) => `${name}: ${shape[name]}`).join(", ")} }`;
}

/** The constructor call that gives a region. */
export function regionCode(region: Region | undefined): string {
  if (!region) return "undefined";
  switch (region.type) {
    case "point":
      return pointCode(region);
    case "line":
      return `line(${pointCode(region.start)}, ${pointCode(region.end)})`;
    case "rect":
      return `rect(${region.x}, ${region.y}, ${region.width}, ${region.height})`;
    case "annulus":
      return `annulus(${fieldsCode(region, "x", "y", "inner", "outer", "start", "end")})`;
    case "polyline":
      return `polyline(${listCode(region.points)})`;
    case "polygon": {
      const outline = `polygon(${listCode(region.points)})`;
      if (!region.holes?.length) return outline;
      return `{ ...${outline}, holes: [${region.holes.map(listCode).join(", ")}] }`;
    }
    case "group":
      return `group([${region.contours.map(regionCode).join(", ")}])`;
    default:
      return `${region.type}(${fieldsCode(region, "x", "y", "width", "height", "angle")})`;
  }
}

/** One control's value. An image stands as its key or index. */
export function settingCode({ type }: ControlSpec, stored: unknown): string {
  if (type === "region") return regionCode(stored as Region);
  return Array.isArray(stored) ? `[${stored.join(", ")}]` : JSON.stringify(stored);
}

/** The object that a tuned function is called with. */
export function settingsCode(
  controls: Readonly<Record<string, ControlSpec>>,
  settings: Settings,
): string {
  const fields = Object.entries(controls).map(([key, spec]) => {
    const name = /^[A-Za-z_$][\w$]*$/.test(key) ? key : JSON.stringify(key);
    const code = settingCode(spec, settings[key]);
    return `${name}: ${spec.type === "image" ? `images[${code}]` : code}`;
  });
  return `{ ${fields.join(", ")} }`;
}
