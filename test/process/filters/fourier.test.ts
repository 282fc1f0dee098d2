import { describe, expect, test } from "vitest";
import * as g from "../../../src/index.js";
import { expectEverywhere, expectPixels, noiseImage } from "../../support/images.js";
import { lacksPython, python } from "../../support/oracle.js";
import { ALL_DEPTHS, awkwardImage, forAll } from "./support.js";

/** A NumPy expression of `z`, the image as real or complex doubles. */
function numpy(source: g.Image, expression: string, inputs: object = {}) {
  const code = `
    z = source.astype(float)
    if z.ndim == 3: z = z[..., 0] + 1j * z[..., 1]
    rho = np.hypot(*np.meshgrid(*map(np.fft.fftfreq, z.shape[::-1]))) / np.sqrt(0.5)
    out = ${expression}
    image(np.dstack([out.real, out.imag]) if np.iscomplexobj(out) else out)`;
  return python(code, { source, ...inputs });
}

// A transform's error is a few units in the 24th bit of its largest result.
const toleranceFor = ({ data }: g.Image) =>
  1e-6 * Array.from(data).reduce((most, value) => Math.max(most, Math.abs(value)), 0);

async function expectLike(
  compute: () => g.Image,
  source: g.Image,
  expression: string,
  inputs = {},
) {
  const expected = await numpy(source, expression, inputs);
  expectEverywhere(compute, expected, toleranceFor(expected));
}

const complexNoise = (width: number, height: number) =>
  noiseImage(width, height, { kind: "complex" });

describe.skipIf(lacksPython())("beside NumPy", () => {
  test.each(ALL_DEPTHS)("fft of %s", (depth) =>
    forAll(awkwardImage(depth, ["gray"]), 10, (image) =>
      expectLike(() => g.fft(image), image, 'np.fft.fft2(z, norm="forward")'),
    ),
  );

  // Every kind of stage, lengths too long for the cache, and primes beyond the largest radix.
  test.each([
    [2, 6],
    [8, 4],
    [49, 121],
    [2448, 3],
    [5, 2048],
    [131, 262],
    [1009, 2],
    [1, 4099],
    [1000, 27],
    [127, 143],
  ])("all transforms of %ix%i", async (width, height) => {
    const [real, complex] = [
      noiseImage(width, height, { depth: "f32" }),
      complexNoise(width, height),
    ];
    await expectLike(() => g.fft(real), real, 'np.fft.fft2(z, norm="forward")');
    await expectLike(() => g.fft(complex), complex, 'np.fft.fft2(z, norm="forward")');
    const inverse = 'np.fft.ifft2(z, norm="forward")';
    await expectLike(() => g.inverseFft(complex, { kind: "complex" }), complex, inverse);
    await expectLike(() => g.inverseFft(complex), complex, `${inverse}.real`);
  });

  test.each([
    [1, 1],
    [20, 10],
    [33, 7],
  ])("the frequency tools on %ix%i", async (width, height) => {
    const z = complexNoise(width, height);
    const centred = g.flipFrequencies(z);
    expectPixels(centred, await numpy(z, "np.fft.fftshift(z)"));
    expectPixels(g.flipFrequencies(centred), z);
    expectPixels(g.inverseFft(centred), g.inverseFft(z));
    const tools: Record<string, (spectrum: g.Image) => g.Image> = {
      "z * (1 - rho)": (s) => g.attenuateFrequencies(s, "high"),
      "z * rho": (s) => g.attenuateFrequencies(s, "low"),
      "z * (rho <= 0.4 + 1e-12)": (s) => g.truncateFrequencies(s, "high", { keep: 0.4 }),
      "z * (rho > 0.2 + 1e-12)": (s) => g.truncateFrequencies(s, "low", { keep: 0.8 }),
      "z * 1": (s) => g.truncateFrequencies(s, "high", { keep: 1 }),
      "z.conj()": g.conjugate,
    };
    for (const [formula, tool] of Object.entries(tools)) {
      await expectLike(() => tool(z), z, formula);
      await expectLike(() => tool(centred), z, `np.fft.fftshift(${formula})`);
    }
  });

  test.each([
    ["real", "z.real", "values + 1j * z.imag"],
    ["imaginary", "z.imag", "z.real + 1j * values"],
    ["magnitude", "abs(z)", "values * np.exp(1j * np.angle(z))"],
    ["phase", "np.angle(z)", "abs(z) * np.exp(1j * values.astype(float))"],
  ] as const)("the %s plane", async (plane, taken, replaced) => {
    const [z, values] = [complexNoise(67, 30), noiseImage(67, 30)];
    z.data.set([0, 0, -1, 0, 0, 1, 0, -1, 1, 1]);
    await expectLike(() => g.extractComplexPlane(z, plane), z, taken);
    await expectLike(() => g.replaceComplexPlane(z, plane, values), z, replaced, { values });
  });

  test.each([
    [5, 5],
    [16, 9],
    [1, 4],
    [90, 70],
  ])("correlate with a %ix%i template", async (width, height) => {
    const source = g.gaussian(noiseImage(530, 270, { depth: "u16" }), { sigma: 1 });
    const template = g.extract(source, g.rect(200, 100, width, height));
    const code = `
      h, w = template.shape
      p = np.pad(source.astype(float), ((h // 2, (h - 1) // 2), (w // 2, (w - 1) // 2)), "symmetric")
      image(1000 * np.maximum(skimage.feature.match_template(p, template.astype(float)), 0))`;
    const expected = await python(code, { source, template });
    // Windows of four pixels can be a thousand times fainter than their block.
    expectEverywhere(() => g.correlate(source, template), expected, width === 1 ? 0.5 : 0.02);
    const centre = (100 + (height >> 1)) * 530 + 200 + (width >> 1);
    expect(g.correlate(source, template).data[centre]).toBeCloseTo(1000, 1);
  });
});

test.each(["u8", "u16", "i16"] as const)("%s comes back exactly", (depth) =>
  forAll(awkwardImage(depth, ["gray"]), 10, async (image) => {
    expectEverywhere(() => g.inverseFft(g.fft(image), { depth }), image);
  }),
);

test("a transform may write over its input", () => {
  const [z, copy] = [complexNoise(20, 9), complexNoise(20, 9)];
  expectPixels(g.fft(copy, { into: copy }), g.fft(z));
});

test("an image where a spectrum is needed names fft", () => {
  expect(() => g.inverseFft(noiseImage(4, 4))).toThrow(/make one with fft/);
});

test("correlate gives 0 for flat windows, windows with NaN and pixels outside roi", () => {
  const image = noiseImage(60, 40, { depth: "f32" });
  const template = g.extract(image, g.rect(30, 25, 5, 5));
  image.data.fill(123.4, 0, 60 * 10);
  image.data[60 * 20 + 10] = Number.NaN;
  const scores = g.correlate(image, template);
  expect(Math.max(...scores.data.subarray(0, 60 * 8), scores.data[60 * 22 + 12])).toBe(0);
  expect(scores.data[60 * 27 + 32]).toBeCloseTo(1000, 1);
  const inside = scores.data.map((score, i) => (i % 60 >= 28 && i >= 60 * 21 ? score : 0));
  expectPixels(g.correlate(image, template, { roi: g.rect(28, 21, 99, 99) }), inside, 0.01);
});

test("correlate refuses a template that is flat or too large", () => {
  const [small, large] = [g.createImage({ width: 3, height: 3 }), noiseImage(9, 9)];
  expect(() => g.correlate(large, small)).toThrow(/template is flat/);
  expect(() => g.correlate(small, large)).toThrow(/at most 3x3.*got 9x9/);
});
