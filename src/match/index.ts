export { type AssessOptions, assessPattern, type PatternQuality } from "./assess.js";
export { type ExplainOptions, type Explanation, explainMatch } from "./explain.js";
export type { TemplateFacts } from "./facts.js";
export { matchColorPattern, matchPattern, matchPatterns } from "./match.js";
export type { LearnColorPatternOptions, LearnedTemplate, LearnPatternOptions } from "./pattern.js";
export { type ColorPattern, learnColorPattern, learnPattern, type Pattern } from "./pattern.js";
export type { Rejection } from "./rejections.js";
export {
  type ScoreGap,
  type ScoreMap,
  type ScoreMapOptions,
  scoreGap,
  scoreMap,
} from "./scores.js";
export type * from "./types.js";
