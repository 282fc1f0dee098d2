import { runtime } from "../src/native/addon.js";
import { python } from "../test/support/oracle.js";

/** One side of a race. It does its work once and gives the milliseconds that took. */
export type Contender = () => Promise<number>;

/** The median of some times, in milliseconds, and their interquartile range as a share of it. */
export interface Timing {
  readonly median: number;
  readonly spread: number;
}

/** A file in `bench/suites` exports one as its default. */
export type Suite = () => Promise<void>;

const wantedRows = new RegExp(process.env.BENCH_ROWS ?? "", "i");

/** Whether `BENCH_ROWS` lets a row in, for a suite that would rather not prepare the others. */
export const isWanted = (name: string): boolean => wantedRows.test(name);

/** Times a function of ours. Fast ones are repeated for 20 ms, as the peer's are. */
export function ours(work: () => unknown): Contender {
  return async () => {
    const start = performance.now();
    let calls = 0;
    do {
      const value = work();
      if (value instanceof Promise) await value;
      calls++;
    } while (performance.now() - start < 20);
    return (performance.now() - start) / calls;
  };
}

/** Times a Python statement inside Python, on as many threads as ours. Set it up with `python`. */
export function peer(statement: string): Contender {
  const code = `
    import time
    if cv2.getNumThreads() != _threads: cv2.setNumThreads(_threads)
    _code, _calls, _start = compile(_statement, "<peer>", "exec"), 0, time.perf_counter()
    while _calls == 0 or time.perf_counter() - _start < 0.02:
        exec(_code)
        _calls += 1
    (time.perf_counter() - _start) * 1000 / _calls`;
  return () => python<number>(code, { _statement: statement, _threads: runtime.threadCount() });
}

/** Summarises times in milliseconds. */
export function summarize(times: readonly number[]): Timing {
  const sorted = times.toSorted((a, b) => a - b);
  const at = (share: number): number => sorted[Math.round(share * (sorted.length - 1))] ?? NaN;
  return { median: at(0.5), spread: (at(0.75) - at(0.25)) / at(0.5) };
}

/** Runs the contenders in turn, after one warm-up each, so that drift hits them all alike. */
export async function interleave(contenders: readonly Contender[], rounds = 9): Promise<Timing[]> {
  const times = contenders.map((): number[] => []);
  for (let round = -1; round < rounds; round++) {
    for (const [i, contender] of contenders.entries()) {
      const time = await contender();
      if (round >= 0) times[i]?.push(time);
    }
  }
  return times.map(summarize);
}

/** A timing as "1.23 ms ±4%". */
export function timingText({ median, spread }: Timing): string {
  return `${Number(median.toPrecision(3))} ms ±${Math.round(spread * 50)}%`;
}

/** Starts a Markdown table for the races that follow. */
export function heading(title: string, peerName = "OpenCV"): void {
  console.log(`\n### ${title}\n\n| Case | Graticule | ${peerName} | Ratio |\n|---|--:|--:|--:|`);
}

/**
 * Prints one row, and gives how many times as fast as the peer we are. `BENCH_ROWS`, a regular
 * expression, leaves out other rows; they give NaN.
 */
export async function race(name: string, a: Contender, b: Contender, rounds = 9): Promise<number> {
  if (!isWanted(name)) return NaN;
  const [mine, theirs] = await interleave([a, b], rounds);
  if (!mine || !theirs) return NaN;
  const ratio = theirs.median / mine.median;
  console.log(`| ${name} | ${timingText(mine)} | ${timingText(theirs)} | ${ratio.toFixed(2)} |`);
  return ratio;
}

/** The geometric mean of the ratios that were measured. */
export function geometricMean(ratios: readonly number[]): number {
  const logs = ratios.filter(Number.isFinite).map(Math.log);
  return Math.exp(logs.reduce((sum, log) => sum + log, 0) / logs.length);
}
