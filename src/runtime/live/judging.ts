// A live view's verdict on a frame: a study's, but that a frame may have none.
import type { Frame } from "../../camera/frame.js";
import { quote } from "../../checks/wording.js";
import { outcomeOf } from "../outcome.js";
import { type Checks, type Judgement, judge, unusedCheckNotes, verdictOf } from "../verdict.js";

/** Gives true, false, or `undefined` for a frame that does not count. */
export type CheckFunction<Result> = (result: Result, frame: Frame) => boolean | undefined;

/** Gives the verdict on a frame's result, if it has one. */
export type Judge<Result> = (result: Result, frame: Frame) => Judgement | undefined;

const MOST_VALUES_IN_REASON = 6;

function byFunction<Result>(passes: CheckFunction<Result>): Judge<Result> {
  return (result, frame) => {
    const outcome = outcomeOf(result);
    // A promise in place of a measurement would satisfy many a test.
    if (outcome.error !== undefined) return judge(outcome, {});
    const answer: unknown = passes(result, frame);
    if (answer === undefined) return undefined;
    if (answer === true) return { verdict: "pass", reason: "" };
    if (answer !== false) {
      throw new TypeError(`live: checks must give true, false or undefined, got ${quote(answer)}`);
    }
    const values = Object.entries(outcome.values).map(([name, value]) => `${name} ${quote(value)}`);
    if (values.length > MOST_VALUES_IN_REASON) values.splice(MOST_VALUES_IN_REASON, Infinity, "…");
    const subject = result === undefined || result === null ? "no result" : values.join(", ");
    return { verdict: "fail", reason: `checks gave false${subject && ` for ${subject}`}` };
  };
}

function byChecks(checks: Checks): Judge<unknown> {
  const given = new Set<string>();
  return (result) => {
    const outcome = outcomeOf(result);
    const judgement = judge(outcome, checks);
    if (result === undefined || result === null) return judgement;
    for (const name of Object.keys(outcome.values)) given.add(name);
    const [advice] = judgement.verdict === "fail" ? unusedCheckNotes(checks, given) : [];
    return advice ? { ...judgement, reason: `${judgement.reason}. ${advice}` } : judgement;
  };
}

function byOwnPass(needsVerdict: boolean): Judge<unknown> {
  let givesVerdicts = false;
  return (result) => {
    // Once it is known to give a pass, a result without one is a failure and not mere video.
    const isBlank = result === undefined || result === null;
    const judgement = verdictOf(
      result,
      givesVerdicts || (needsVerdict && isBlank) ? {} : undefined,
    );
    if (!judgement && needsVerdict) {
      throw new TypeError(
        "live: recordFailing needs checks, or a result with pass, to say whether a frame fails",
      );
    }
    givesVerdicts ||= judgement !== undefined && judgement.verdict !== "error";
    return judgement;
  };
}

/** The judge of one view. With `needsVerdict`, an inspection that only measures is a mistake. */
export function judgeBy<Result>(
  checks: Checks | CheckFunction<Result> | undefined,
  needsVerdict: boolean,
): Judge<Result> {
  if (checks === undefined) return byOwnPass(needsVerdict);
  return typeof checks === "function" ? byFunction(checks) : byChecks(checks);
}
