export { matchColorPattern, matchPattern, matchPatterns } from "./match.js";
export type { LearnColorPatternOptions, LearnPatternOptions } from "./pattern.js";
export { ColorPattern, learnColorPattern, learnPattern, Pattern } from "./pattern.js";
export type * from "./types.js";
