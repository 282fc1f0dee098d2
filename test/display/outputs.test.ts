import * as Plot from "@observablehq/plot";
import { afterEach, expect, test } from "vitest";
import { bundleOf } from "../../src/display/bundle.js";
import { plotDocument } from "../../src/display/document.js";
import { setHost } from "../../src/host/host.js";
import * as g from "../../src/index.js";
import { resultList } from "../../src/result/result.js";
import { noiseImage } from "../support/images.js";
import { stillPixels } from "../support/render.js";

const small = g.createImage({ width: 2, height: 2, data: [0, 80, 160, 240] });
const photo = noiseImage(2448, 2048, { kind: "rgb" });

afterEach(() => setHost(undefined));

async function pageOf(value: unknown) {
  const page = (await plotDocument()).createElement("div");
  page.innerHTML = String((await bundleOf(value))["text/html"]);
  return page;
}

function spots(image, count: number, onRow = (_row: number) => {}) {
  const items = Array.from({ length: count }, (_, n) => ({ x: n % 100, y: 1 }));
  return resultList(items, (shown) => ({
    summary: `${shown.length} spots`,
    panels: [
      { type: "picture", image, marks: shown.map((spot) => ({ type: "points", points: [spot] })) },
      {
        type: "table",
        columns: [{ name: "x" }],
        length: shown.length,
        row(index) {
          onRow(index);
          return [shown[index].x];
        },
      },
    ],
  }));
}

test("a photograph is a JPEG of bounded size with one line of text", async () => {
  const bundle = await bundleOf(photo);
  expect(Object.keys(bundle)).toEqual(["text/plain", "image/jpeg"]);
  expect(bundle["text/plain"]).toBe("2448x2048 rgb u8 image");
  const many = Array(60).fill(small);
  for (const thing of [photo, noiseImage(3, 9000), noiseImage(9000, 1, { depth: "u16" }), many]) {
    const { width, height } = await stillPixels(thing);
    expect(Math.max(width, height)).toBeLessThanOrEqual(1024);
  }
});

test("a small image is a PNG, enlarged with sharp pixels", async () => {
  expect(await bundleOf(small)).toHaveProperty("image/png");
  const { at, width } = await stillPixels(small);
  const corners = [at(159, 159), at(160, 159), at(159, 160), at(160, 160)];
  expect([width, ...corners.map(([red]) => red)]).toEqual([320, 0, 80, 160, 240]);
});

test("a stretched image names its range and has a colour bar", async () => {
  const deep = g.createImage({ width: 2, height: 1, depth: "u16", data: [100, 4000] });
  expect((await bundleOf(deep))["text/plain"]).toBe("2x1 gray u16 image, shown from 100 to 4000");
  const { at, height } = await stillPixels(g.picture(deep, { palette: "rainbow" }));
  expect([at(10, height - 26), at(309, height - 26)].flat()).toEqual([0, 0, 255, 255, 0, 0]);
  expect((await stillPixels(g.picture(deep, { colorBar: false }))).height).toBe(160);
});

test("picture crops and sizes, and refuses a palette for colour", async () => {
  const { at, width } = await stillPixels(g.picture(small, { crop: g.rect(1, 1, 5, 5), size: 50 }));
  expect([width, at(0, 0)[0]]).toEqual([50, 240]);
  expect(() => g.picture(photo, { palette: "rainbow" })).toThrow(/use convert/);
});

test("pixels are read at once, so a loop may overwrite them", async () => {
  const frame = g.createImage({ width: 1, height: 1, data: [200] });
  const shown = stillPixels(frame);
  frame.data[0] = 0;
  expect((await shown).at(0, 0)).toEqual([200, 200, 200]);
});

test("pixels are never dumped as text", async () => {
  for (const thing of [photo.data, { deep: { photo } }, [1, photo], Array.from(small.data)]) {
    expect(String((await bundleOf(thing))["text/plain"]).length).toBeLessThan(200);
  }
});

test("a record goes side by side, and its other entries make a table", async () => {
  const page = await pageOf({ before: small, after: small, count: 3 });
  expect([...page.querySelectorAll("img")].map(({ alt }) => alt)).toEqual(["before", "after"]);
  expect(page.querySelector("tbody")?.textContent).toBe("count3");
});

test("results on one image share its picture, and those of many calls make a table", async () => {
  const page = await pageOf([spots(small, 2), spots(small, 3)]);
  expect(page.querySelectorAll("img")).toHaveLength(1);
  expect([...page.querySelectorAll("tbody")].map((body) => body.children.length)).toEqual([2, 3]);
  const gathered = Array.from({ length: 500 }, () => spots(small, 1)[0]);
  expect((await bundleOf(gathered))["text/plain"]).toBe("500 rows: x, y");
});

test("a million rows show as a summary", async () => {
  let read = 0;
  const page = await pageOf(spots(noiseImage(100, 20), 1_000_000, () => read++));
  expect(read).toBeLessThan(200);
  expect(page.textContent).toContain("and 999,900 more rows");
  expect(page.textContent).toContain("20,000 of 1,000,000 marks drawn");
  const records = Array.from({ length: 1_000_000 }, (_, n) => ({ n }));
  expect(JSON.stringify(await bundleOf(records)).length).toBeLessThan(50_000);
});

test("users' text stays text", async () => {
  const text = `<b id="own">a & 'b'</b>`;
  for (const thing of [[{ [text]: text }], { [text]: small, other: small }]) {
    const page = await pageOf(thing);
    expect(page.querySelector("b")).toBeNull();
    expect(page.textContent).toContain(text);
  }
  const document = await plotDocument();
  const chart = Plot.plot({ document, title: text, marks: [Plot.text([`${text}\u0001`])] });
  const source = (await pageOf(chart)).querySelector("img")?.src ?? "";
  expect(atob(source.split(",")[1])).not.toContain("<b ");
});

test("a histogram is a chart with a still that reads on white and on black", async () => {
  const bundle = await bundleOf(g.histogram(small));
  expect(bundle["text/plain"]).toMatch(/^Histogram of 4 pixels[^\n]*$/);
  expect(bundle["text/html"]).toContain("data:image/svg+xml");
  const document = await plotDocument();
  const bar = Plot.plot({
    document,
    axis: null,
    margin: 0,
    marks: [Plot.frame({ fill: "currentColor" })],
  });
  const [red, green, blue] = (await stillPixels(bar)).at(50, 20);
  const luminance = (0.2126 * red + 0.7152 * green + 0.0722 * blue) / 255;
  const linear = ((luminance + 0.055) / 1.055) ** 2.4;
  expect(Math.min(1.05 / (linear + 0.05), (linear + 0.05) / 0.05)).toBeGreaterThan(3);
});

test("a gallery has pages", async () => {
  const images = Array(7).fill(small);
  const last = g.gallery(images, { perPage: 3, page: 3 });
  expect(last).toEqual({ page: 3, pages: 3 });
  expect([...(await pageOf(last)).querySelectorAll("img")].map(({ alt }) => alt)).toEqual(["6"]);
  expect(() => g.gallery(images, { page: 2 })).toThrow(/page must be an integer from 1 to 1/);
  expect(() => g.gallery({ a: "a.png" })).toThrow(/item a must be an image/);
  expect((await bundleOf(g.gallery([])))["text/plain"]).toBe("0 images");
});

test("show draws regions on the image before them, and does nothing outside a notebook", async () => {
  g.show(small);
  const outputs = [];
  setHost({ display: (bundle) => outputs.push(bundle) });
  const black = g.createImage({ width: 320, height: 100 });
  g.show(black, g.rect(10, 10, 50, 50));
  g.show("note", small);
  expect(outputs).toHaveLength(3);
  const { at } = await stillPixels({ [Symbol.for("Jupyter.display")]: () => outputs[0] });
  expect([at(10, 30), at(30, 30)].flat()).toEqual([0x22, 0xd3, 0x5e, 0, 0, 0]);
});
