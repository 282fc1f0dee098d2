/**
 * How a histogram is split in two.
 * - "interclass" (Otsu) sets the classes' means furthest apart, and suits two clear peaks.
 * - "clustering" cuts midway between the classes' means, and can make more than two.
 * - "entropy" (Kapur) finds a few small objects on a wide background.
 * - "metric" keeps each pixel nearest to its class's mean.
 * - "moments" (Tsai) keeps the first three moments, and suits poor contrast.
 */
export type ThresholdMethod = "interclass" | "clustering" | "entropy" | "metric" | "moments";

type Counts = readonly number[];

/** Gives the sum of `term` over the bins `from <= bin < to`. */
type RangeSum = (from: number, to: number) => number;

function summed(counts: Counts, term: (count: number, bin: number) => number): RangeSum {
  const before = [0];
  for (const [bin, count] of counts.entries()) before.push((before[bin] ?? 0) + term(count, bin));
  return (from, to) => (before[to] ?? 0) - (before[from] ?? 0);
}

/** The pixels and the mean bin of any range of bins. */
class Classes {
  readonly bins: number;
  readonly weight: RangeSum;
  readonly moment: RangeSum;

  constructor(readonly counts: Counts) {
    this.bins = counts.length;
    this.weight = summed(counts, (count) => count);
    this.moment = summed(counts, (count, bin) => count * bin);
  }

  mean(from: number, to: number): number {
    return this.moment(from, to) / this.weight(from, to);
  }
}

/** Rates the split into the bins below `cut` and the rest; higher is better. */
type Merit = (cut: number) => number;

function interclassMerit(all: Classes): Merit {
  return (cut) =>
    all.weight(0, cut) *
    all.weight(cut, all.bins) *
    (all.mean(0, cut) - all.mean(cut, all.bins)) ** 2;
}

function entropyMerit(all: Classes): Merit {
  const weighted = summed(all.counts, (count) => (count > 0 ? count * Math.log(count) : 0));
  const entropy: RangeSum = (from, to) =>
    Math.log(all.weight(from, to)) - weighted(from, to) / all.weight(from, to);
  return (cut) => entropy(0, cut) + entropy(cut, all.bins);
}

function metricMerit(all: Classes): Merit {
  // The distances below a mean add up to as much as those above it.
  const halfSpread: RangeSum = (from, to) => {
    const mean = all.mean(from, to);
    return mean * all.weight(from, Math.ceil(mean)) - all.moment(from, Math.ceil(mean));
  };
  return (cut) => -halfSpread(0, cut) - halfSpread(cut, all.bins);
}

/** About the mean, Tsai's share of dark pixels depends on the skewness alone. */
function momentsMerit(all: Classes): Merit {
  const [total, mean] = [all.weight(0, all.bins), all.mean(0, all.bins)];
  const central = (power: number): number =>
    all.counts.reduce((sum, count, bin) => sum + count * (bin - mean) ** power, 0) / total;
  const skewness = central(3) / central(2) ** 1.5;
  const darkShare = 0.5 + skewness / (2 * Math.sqrt(skewness ** 2 + 4));
  return (cut) => -Math.abs(all.weight(0, cut) / total - darkShare);
}

const MERITS = {
  interclass: interclassMerit,
  entropy: entropyMerit,
  metric: metricMerit,
  moments: momentsMerit,
};

function bestCut(merit: Merit, first: number, last: number): number {
  let [best, highest] = [first + 1, merit(first + 1)];
  for (let cut = first + 2; cut <= last; cut++) {
    const value = merit(cut);
    // The lowest of equal cuts wins, whatever rounding makes of them.
    if (value > highest + 1e-12 * Math.abs(highest)) [best, highest] = [cut, value];
  }
  return best;
}

/** One-dimensional k-means. A class that is empty keeps its centre. */
function clusterCuts(all: Classes, start: readonly number[]): number[] {
  const between = (centres: readonly number[]): number[] =>
    centres.slice(1).map((centre, i) => Math.floor((centre + (centres[i] ?? 0)) / 2) + 1);
  let [centres, cuts] = [start, between(start)];
  for (let round = 0; round < 1000; round++) {
    const edges = [0, ...cuts, all.bins];
    centres = centres.map((centre, i) => {
      const mean = all.mean(edges[i] ?? 0, edges[i + 1] ?? 0);
      return Number.isNaN(mean) ? centre : mean;
    });
    const moved = between(centres);
    if (moved.every((cut, i) => cut === cuts[i])) break;
    cuts = moved;
  }
  return cuts;
}

/** The first bin of each class after the first; none for a histogram with under two bins in use. */
export function chooseCuts(counts: Counts, method: ThresholdMethod, classes: number): number[] {
  const [first, last] = [counts.findIndex(Boolean), counts.findLastIndex(Boolean)];
  if (first === last) return [];
  const all = new Classes(counts);
  if (method !== "clustering") return [bestCut(MERITS[method](all), first, last)];
  const evenly = (_: unknown, i: number): number => first + ((i + 0.5) * (last - first)) / classes;
  const mean = all.mean(0, all.bins);
  return clusterCuts(all, classes === 2 ? [mean, mean] : Array.from({ length: classes }, evenly));
}
