/** What every reading says of itself. */
export interface Confidence {
  /** From 0 to 1000. Each reader's formula is in docs/readers.md. */
  readonly confidence: number;
  /** True if the reading should not be acted on: `confidence` is below `minConfidence`. */
  readonly unsure: boolean;
}

/** The option that sets where doubt starts. */
export interface ConfidenceOptions {
  /** From 0 to 1000. A reading below it is marked `unsure`. @defaultValue 300 */
  readonly minConfidence?: number;
}

/** Where doubt starts, unless the caller says otherwise. */
export const DEFAULT_MIN_CONFIDENCE = 300;

/** A share from 0 to 1 as a confidence. */
export function confidenceOf(
  share: number,
  { minConfidence = DEFAULT_MIN_CONFIDENCE }: ConfidenceOptions,
): Confidence {
  const confidence = Math.round(1000 * Math.min(Math.max(share, 0), 1)) || 0;
  return { confidence, unsure: confidence < minConfidence };
}

/** What follows a reading where it is shown. */
export function doubtText({ unsure }: Confidence, isCutOff = false): string {
  if (isCutOff) return " (unsure: cut off)";
  return unsure ? " (unsure)" : "";
}
