import { describe, expect, test } from "vitest";
import { type GaugeReading, gaugeRR, repeatability } from "../../src/index.js";
import { presentationOf } from "../../src/result/result.js";
import { chanceOfF, rateBound } from "../../src/study/distributions.js";
import { lacksPython, python } from "../support/oracle.js";
import { stillOf } from "../support/render.js";

// The worked example of AIAG's Measurement Systems Analysis, 4th edition, in hundredths: ten parts,
// each measured three times by each of three appraisers. The expected figures are those that
// Minitab publishes for it.
const AIAG = [
  [29, 41, 64, 8, 25, 7, 4, -11, -15],
  [-56, -68, -58, -47, -122, -68, -138, -113, -96],
  [134, 117, 127, 119, 94, 134, 88, 109, 67],
  [47, 50, 64, 1, 103, 20, 14, 20, 11],
  [-80, -92, -84, -56, -120, -128, -146, -107, -145],
  [2, -11, -21, -20, 22, 6, -29, -67, -49],
  [59, 75, 66, 47, 55, 83, 2, 1, 21],
  [-31, -20, -17, -63, 8, -34, -46, -56, -49],
  [226, 199, 201, 180, 212, 219, 177, 145, 187],
  [-136, -125, -131, -168, -162, -150, -149, -177, -216],
];
const readings = AIAG.flatMap((row, part) =>
  row.map(
    (value, i): GaugeReading => ({ part, operator: "ABC"[Math.floor(i / 3)], value: value / 100 }),
  ),
);
const rounded = (value: number | undefined, digits: number) => Number(value?.toFixed(digits));

describe("gaugeRR on the AIAG example", () => {
  test("gives the published analysis of variance", () => {
    const { anova } = gaugeRR(readings, { alpha: 1 });
    expect(
      anova.map((row) => [row.source, row.df, rounded(row.sumOfSquares, 4), rounded(row.f, 3)]),
    ).toEqual([
      ["part", 9, 88.3619, 492.291],
      ["operator", 2, 3.1673, 79.406],
      // biome-ignore lint/suspicious/noApproximativeNumericConstant: a published figure
      ["interaction", 18, 0.359, 0.434],
      ["repeatability", 60, 2.7589, Number.NaN],
    ]);
    expect(anova[2]?.p).toBeCloseTo(0.974, 3);
  });

  test("pools the interaction, and gives the published components", async () => {
    const found = gaugeRR(readings, { tolerance: [-4, 4] });
    const sources = [found.gauge, found.repeatability, found.reproducibility, found.part];
    expect(sources.map((source) => rounded(source.variance, 5))).toEqual([
      0.09143, 0.03997, 0.05146, 1.08645,
    ]);
    expect(sources.map((source) => rounded(source.percentOfStudy, 2))).toEqual([
      27.86, 18.42, 20.9, 96.04,
    ]);
    expect(found.gauge.percentOfTolerance).toBeCloseTo((600 * Math.sqrt(0.09143)) / 8, 2);
    expect(found.categories).toBe(4);
    expect((await stillOf(found)).length).toBeGreaterThan(1000);
  });

  test("is the same in any order and far from zero", () => {
    const moved = readings.map((reading) => ({ ...reading, value: reading.value + 1e6 })).reverse();
    expect(gaugeRR(moved).gauge.variance).toBeCloseTo(gaugeRR(readings).gauge.variance, 9);
  });
});

test("a real interaction is kept", () => {
  // Cell means of 0, 4, 4 and 0, each ±0.1: mean squares of 32 and 0.02, and none for main effects.
  const crossed = [0, 1].flatMap((part) =>
    [0, 1].flatMap((operator) =>
      [-0.1, 0.1].map((off) => ({ part, operator, value: 4 * (part ^ operator) + off })),
    ),
  );
  const found = gaugeRR(crossed);
  expect(found.interaction.variance).toBeCloseTo((32 - 0.02) / 2, 9);
  expect([found.part.variance, found.operator.variance]).toEqual([0, 0]);
});

test("without operators it is a one-way analysis", () => {
  const found = gaugeRR([1, 3, 11, 13].map((value, i) => ({ part: i >> 1, value })));
  expect([
    found.repeatability.variance,
    found.reproducibility.variance,
    found.part.variance,
  ]).toEqual([2, 0, 49]);
});

test("trials that never differ get no rating", () => {
  const found = gaugeRR([1, 1, 1, 2, 2, 2].map((value) => ({ part: value, value: value / 10 })));
  expect(presentationOf(found)?.summary).toMatch(/trials are all equal/);
});

test("an unbalanced or failed measurement is named", () => {
  expect(() => gaugeRR(readings.slice(0, -1))).toThrow(
    /part "9" has 2 readings by "C", but the first has 3/,
  );
  expect(() => gaugeRR([{ part: 1, value: Number.NaN }])).toThrow(/readings\[0\].value must be/);
  expect(() => gaugeRR([])).toThrow(/at least 2 parts/);
  expect(() => repeatability([1, Number.NaN])).toThrow(/values\[1\] must be a finite number/);
});

test("Cg and Cgk follow their formulas", async () => {
  // The deviation is 0.002 and the bias 0.001: Cg = 0.02 / 0.012, Cgk = 0.009 / 0.006.
  const values = [11.999, 12.001, 12.003];
  const found = repeatability(values, { tolerance: [11.95, 12.05], reference: 12 });
  const near = (value: number) => expect.closeTo(value, 9);
  expect(found).toEqual({
    count: 3,
    mean: near(12.001),
    deviation: near(0.002),
    min: 11.999,
    max: 12.003,
    bias: near(0.001),
    cg: near(5 / 3),
    cgk: near(1.5),
  });
  expect(repeatability(values, { tolerance: 0.1, percent: 15, spread: 4 }).cg).toBeCloseTo(
    0.015 / 0.008,
    9,
  );
  expect(repeatability(Float64Array.from(values))).not.toHaveProperty("cg");
  expect((await stillOf(found)).length).toBeGreaterThan(1000);
});

test.skipIf(lacksPython())("the distributions agree with SciPy", async () => {
  const ratios = [
    [0.4, 18, 60],
    [3, 1, 4],
    [2.2, 200, 2000],
  ] as const;
  const counts = [
    [0, 20],
    [3, 50],
    [0, 10_000],
    [400, 100_000],
  ] as const;
  const code = `
    from scipy.stats import beta, f
    [f.sf(*r) for r in ratios] + [beta.ppf(0.95, k + 1, n - k) for k, n in counts]`;
  const expected = await python<number[]>(code, { ratios, counts });
  const actual = [
    ...ratios.map(([f, a, b]) => chanceOfF(f, a, b)),
    ...counts.map(([k, n]) => rateBound(k, n)),
  ];
  expect(actual).toEqual(expected.map((value) => expect.closeTo(value, 6)));
});
