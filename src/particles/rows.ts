import { checkRoomFor } from "../checks/memory.js";
import type { WorldMapping } from "../image/calibration.js";
import type { Image } from "../image/image.js";
import type { Doubts } from "../result/doubts.js";
import { tracePolygons } from "../roi/trace.js";
import { BASIC_MEASUREMENTS, isInWorld } from "./catalog.js";
import { pixelColumns, worldColumns } from "./columns.js";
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
  readonly doubts: Doubts;
}

type Field = readonly [name: string, values: ArrayLike<unknown>];

/** The calibration of the segmented image, or else of the source. */
export function mappingOf({ set, source }: Omit<Survey, "names">): WorldMapping | undefined {
  return set.image.calibration ?? source?.calibration;
}

/** All that a survey measures. What was asked for goes before the box, where a table shows it. */
export function namesOf({ names }: Survey): Measurement[] {
  return [...new Set<Measurement>(["label", "area", "x", "y", ...names, ...BASIC_MEASUREMENTS])];
}

type RowMaker = (index: number, columns: readonly ArrayLike<unknown>[]) => Row;

const makers = new Map<string, RowMaker>();
const MOST_MAKERS = 64;
// A slot, and the box that holds its number.
const BYTES_PER_FIELD = 24;

// A compiled literal is many times as fast to make, and as small, as an object that is filled key
// by key. The names come from the catalogue, and are quoted all the same.
function makerOf(names: readonly string[]): RowMaker {
  const fields = names.map((name, i) => `${JSON.stringify(name)}: columns[${i}][index]`).join();
  const known = makers.get(fields);
  if (known) return known;
  if (makers.size >= MOST_MAKERS) makers.clear();
  const maker = new Function("index", "columns", `return { ${fields} };`) as RowMaker;
  makers.set(fields, maker);
  return maker;
}

function rowsOf(count: number, fields: readonly Field[]): Row[] {
  const make = makerOf(fields.map(([name]) => name));
  const columns = fields.map(([, values]) => values);
  const rows: Row[] = [];
  for (let i = 0; i < count; i++) rows.push(make(i, columns));
  return rows;
}

function worldRows(set: ParticleSet, names: readonly Measurement[], mapping: WorldMapping): Row[] {
  const count = set.labels.length;
  const column = worldColumns(set, mapping);
  const fields = names.filter(isInWorld).map((name): Field => [name, column(name)]);
  const rows = rowsOf(count, [
    ["unit", new Array(count).fill(mapping.unit)],
    ...fields,
    ["extrapolated", Array.from(column("extrapolated"), Boolean)],
  ]);
  return rows.map((row) => Object.freeze(row));
}

/** One object for each particle, with `world` if there is a calibration. */
export function measureRows(survey: Survey): Row[] {
  const { caller, set, source } = survey;
  const names = namesOf(survey);
  const column = pixelColumns(caller, set, source);
  const mapping = mappingOf(survey);
  const bytes = names.length * (mapping ? 2 : 1) * BYTES_PER_FIELD;
  checkRoomFor(
    caller,
    set.labels.length,
    "particle",
    bytes,
    "measure fewer things, or drop specks with filterParticles first",
  );
  const fields = names.map((name): Field => {
    if (name === "outline") return [name, tracePolygons(caller, set, "centers")];
    return [name, name === "touchesBorder" ? Array.from(column(name), Boolean) : column(name)];
  });
  if (mapping) fields.push(["world", worldRows(set, names, mapping)]);
  return rowsOf(set.labels.length, fields);
}
