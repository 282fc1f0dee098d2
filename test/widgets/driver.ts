// A user's hands and eyes on the widgets of a notebook in JupyterLab.
import type { Locator } from "playwright-core";
import { eventually } from "../support/kernel.js";
import type { LabNotebook } from "../support/lab.js";

export interface Spot {
  readonly x: number;
  readonly y: number;
}

/** Runs a cell that prints JSON, and gives its value. */
export async function printed(notebook: LabNotebook, cell: number) {
  await notebook.run(cell);
  return JSON.parse(await notebook.output(cell).innerText());
}

/** One picture of a widget. Spots are CSS pixels from the middle of its canvas. */
export class Picture {
  constructor(readonly canvas: Locator) {}

  async box() {
    await this.canvas.scrollIntoViewIfNeeded();
    const box = await this.canvas.boundingBox();
    if (!box) throw new Error("the picture is not visible");
    return box;
  }

  async #onPage() {
    const { x, y, width, height } = await this.box();
    return (spot: Spot): [number, number] => [x + width / 2 + spot.x, y + height / 2 + spot.y];
  }

  async hover(spot: Spot) {
    await this.canvas.page().mouse.move(...(await this.#onPage())(spot));
  }

  /** Presses at the first spot, moves through the others, and lets go. */
  async drag([first, ...rest]: readonly Spot[], key?: string) {
    const [{ mouse, keyboard }, place] = [this.canvas.page(), await this.#onPage()];
    if (key) await keyboard.down(key);
    await mouse.move(...place(first));
    await mouse.down();
    for (const spot of rest) await mouse.move(...place(spot));
    await mouse.up();
    if (key) await keyboard.up(key);
  }

  /** Clicks at each spot, and twice at the last. */
  async clickAlong(spots: readonly Spot[]) {
    const [{ mouse }, place] = [this.canvas.page(), await this.#onPage()];
    for (const spot of spots.slice(0, -1)) await mouse.click(...place(spot));
    await mouse.dblclick(...place(spots[spots.length - 1]));
  }

  /** Waits until the pixels on screen are those for the present zoom. */
  async settled() {
    await eventually(() =>
      this.canvas.evaluate(({ dataset }) => dataset.frame?.endsWith(` ${dataset.viewport}`)),
    ).toBe(true);
  }

  /** Red, green and blue at a spot. */
  colorAt(spot: Spot): Promise<number[]> {
    return this.canvas.evaluate((canvas: HTMLCanvasElement, { x, y }) => {
      const [column, row] = [
        canvas.width / 2 + x * devicePixelRatio,
        canvas.height / 2 + y * devicePixelRatio,
      ];
      return [...(canvas.getContext("2d")?.getImageData(column, row, 1, 1).data.slice(0, 3) ?? [])];
    }, spot);
  }
}

/** The widget under a cell, once it is live. */
export async function widgetOf(notebook: LabNotebook, cell: number) {
  const root = notebook.output(cell).locator(".widget");
  await root.locator("canvas[data-frame]").first().waitFor();
  const canvases = root.locator("canvas");
  return {
    root,
    picture: new Picture(canvases.first()),
    second: new Picture(canvases.nth(1)),
    press: (name: string) => root.getByRole("button", { name, exact: true }).first().click(),
    shows: (text: string | RegExp) => root.getByText(text).first().waitFor(),
  };
}
