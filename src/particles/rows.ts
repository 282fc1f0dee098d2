import type { WorldMapping } from "../image/calibration.js";
import type { Image } from "../image/image.js";
import { tracePolygons } from "../roi/trace.js";
import { BASIC_MEASUREMENTS, isInWorld } from "./catalog.js";
import { type Columns, pixelColumns, worldColumns } from "./columns.js";
import type { ParticleSet } from "./set.js";
import type { Measurement } from "./types.js";

/** A particle before it is frozen and given its type. */
export type Row = Record<string, unknown>;

/** What to measure. */
export interface Survey {
  readonly caller: string;
  readonly set: ParticleSet;
  /** Beyond the basic ones. */
  readonly names: readonly Measurement[];
  readonly source?: Image | undefined;
}

type Field = readonly [name: string, values: ArrayLike<unknown>];

/** The calibration of the segmented image, or else of the source. */
export function mappingOf({ set, source }: Omit<Survey, "names">): WorldMapping | undefined {
  return set.image.calibration ?? source?.calibration;
}

/** All that a survey measures, the basic measurements first. */
export function namesOf({ names }: Survey): Measurement[] {
  return [...new Set([...BASIC_MEASUREMENTS, ...names])];
}

// A literal is several times as fast to make as an object that is filled key by key.
function basicRows(column: Columns): Row[] {
  const [area, x, y] = [column("area"), column("x"), column("y")];
  const [left, top] = [column("left"), column("top")];
  const [label, width, height] = [column("label"), column("width"), column("height")];
  const rows: Row[] = [];
  for (let i = 0; i < area.length; i++) {
    rows.push({
      label: label[i],
      area: area[i],
      x: x[i],
      y: y[i],
      left: left[i],
      top: top[i],
      width: width[i],
      height: height[i],
    });
  }
  return rows;
}

function rowsOf(count: number, fields: readonly Field[]): Row[] {
  // Copies of one template share its layout, and so stay compact with many keys.
  const template = Object.fromEntries(fields.map(([name]) => [name, undefined]));
  const rows = Array.from({ length: count }, (): Row => ({ ...template }));
  for (const [name, values] of fields) {
    rows.forEach((row, i) => {
      row[name] = values[i];
    });
  }
  return rows;
}

function worldRows(set: ParticleSet, names: readonly Measurement[], mapping: WorldMapping): Row[] {
  const count = set.labels.length;
  const column = worldColumns(set, mapping);
  const fields = names.filter(isInWorld).map((name): Field => [name, column(name)]);
  const rows = rowsOf(count, [["unit", new Array(count).fill(mapping.unit)], ...fields]);
  return rows.map((row) => Object.freeze(row));
}

/** One object for each particle, with `world` if there is a calibration. */
export function measureRows(survey: Survey): Row[] {
  const { caller, set, source } = survey;
  const names = namesOf(survey);
  const column = pixelColumns(caller, set, source);
  const mapping = mappingOf(survey);
  if (names.length === BASIC_MEASUREMENTS.length && !mapping) return basicRows(column);
  const fields = names.map((name): Field => {
    if (name === "outline") return [name, tracePolygons(set, "centers")];
    return [name, name === "touchesBorder" ? Array.from(column(name), Boolean) : column(name)];
  });
  if (mapping) fields.push(["world", worldRows(set, names, mapping)]);
  return rowsOf(set.labels.length, fields);
}
