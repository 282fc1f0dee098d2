// What `selectRoi` and `tune` in the kernel and their views in the browser say to each other.
import type { Region } from "../roi/types.js";
import type { Scene } from "./scene.js";
import type { RoiTool } from "./tools.js";

/** Whether and where a widget's values are kept, and what went wrong with that. */
export interface SaveStatus {
  readonly line: string;
  readonly notices: readonly string[];
  /** Something on show is not in the recipe yet. */
  readonly canSave?: boolean;
}

/** What a view of `selectRoi` starts from. */
export interface SelectionState {
  readonly name?: string;
  readonly tools: readonly RoiTool[];
  readonly multiple: boolean;
  readonly initial?: Region;
  readonly region?: Region;
  readonly status: SaveStatus;
  readonly scene: Scene;
}

/** The bounds and step of a number. A whole step is a rule; another only moves the slider. */
export interface Limits {
  readonly min?: number;
  readonly max?: number;
  readonly step?: number;
}

/** A control, as the browser builds it. Its values are what the recipe stores. */
export type ControlSpec = { readonly label?: string; readonly initial: unknown } & (
  | ({ readonly type: "slider" | "range" | "number" } & Limits)
  | { readonly type: "choice" | "image"; readonly choices: readonly (string | number)[] }
  | { readonly type: "toggle" }
  | { readonly type: "region"; readonly tools: readonly RoiTool[]; readonly multiple: boolean }
);

/** The stored value of each control. */
export type Settings = Readonly<Record<string, unknown>>;

/** One run of a tuned function. */
export interface Outcome {
  readonly settings: Settings;
  readonly milliseconds: number;
  readonly error?: string;
  /** After an error, the last that worked. */
  readonly scene: Scene;
  /** For each region control, the position of its picture among the scene's parts. */
  readonly places: Readonly<Record<string, number>>;
}

/** What a view of `tune` starts from. */
export interface TuningState {
  readonly name?: string;
  readonly controls: Readonly<Record<string, ControlSpec>>;
  readonly status: SaveStatus;
  readonly outcome: Outcome;
}
