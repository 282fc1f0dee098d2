// What a live view shows of a frame, and what a saved notebook keeps of the whole run.
import { messageOf } from "../../camera/waiting.js";
import type { Panel } from "../../result/panels.js";
import type { Run } from "../../runtime/live/run.js";
import { statsText } from "../../runtime/live/stats.js";
import { type Content, contentOf } from "../content.js";
import { shortPath } from "../recipe/location.js";
import type { LiveStatus } from "./protocol.js";
import { failureLines } from "./status.js";

/** The charts would otherwise take their room from a lone picture. */
const LONE_PICTURE_SIZE = 560;

function resultContent(result: unknown): Content {
  try {
    return result === undefined ? { summary: "", panels: [] } : contentOf(result);
  } catch (error) {
    return { summary: `This result cannot be shown: ${messageOf(error)}`, panels: [] };
  }
}

/** The result, with the frame itself unless the result has a picture of its own. */
export function frameContent({ latest, camera }: Run<unknown>): Content {
  if (!latest) return { summary: camera.address, panels: [] };
  const picture: Panel = { type: "picture", image: latest.frame };
  const own = resultContent(latest.result);
  const hasPicture = own.panels.some(({ type }) => type === "picture");
  const summary = own.summary || String(latest.frame);
  return { summary, panels: hasPicture ? own.panels : [picture, ...own.panels] };
}

function charts({ tally }: Run<unknown>): Panel[] {
  return tally.traces.flatMap(({ name, values }): Panel[] => {
    const x = tally.samples.filter((_, at) => values[at] !== null).map(({ number }) => number);
    const y = values.filter((value) => value !== null);
    const series = [{ style: "line" as const, x, y }];
    return y.length > 1 ? [{ type: "chart", series, xLabel: "frame", yLabel: name }] : [];
  });
}

/** The counts, and the frames that did not pass. */
export function reportLines(run: Run<unknown>): string[] {
  const failures = failureLines(run);
  return [statsText(run.stats), ...(failures.length > 0 ? ["Did not pass:", ...failures] : [])];
}

function wordsUnder(run: Run<unknown>, { errors, notices }: LiveStatus): string[] {
  const age = `It was still running when this picture was taken, at ${new Date().toLocaleTimeString()}.`;
  return [...errors, ...notices, ...(run.state === "running" ? [age] : []), ...reportLines(run)];
}

function headingOf(
  { latest }: Run<unknown>,
  summary: string,
  { verdict, reason }: LiveStatus,
): string {
  if (!latest) return summary;
  const { number, path } = latest.frame;
  const file = path === undefined ? "" : `${shortPath(path)}: `;
  return `Frame ${number}: ${verdict ? `${verdict}, ` : ""}${summary}${reason ? ` (${file}${reason})` : ""}`;
}

/**
 * The still of a run.
 *
 * @param staged The frame's content, as the user has zoomed it.
 * @param isWatched If not, the counts and errors get outputs of their own, which a terminal shows too.
 */
export function stillOf(
  run: Run<unknown>,
  staged: Content,
  status: LiveStatus,
  isWatched: boolean,
): Content {
  const isLone = staged.panels.filter(({ type }) => type === "picture").length === 1;
  const own = staged.panels.map((panel) =>
    isLone && panel.type === "picture" ? { size: LONE_PICTURE_SIZE, ...panel } : panel,
  );
  const lines = isWatched ? wordsUnder(run, status) : status.notices;
  const words: Panel[] = lines.length > 0 ? [{ type: "text", lines }] : [];
  return {
    summary: headingOf(run, staged.summary, status),
    panels: [...own, ...charts(run), ...words],
  };
}
