import type { PicturePanel } from "../result/panels.js";
import { nameOf } from "./source.js";
import type { StudyRow } from "./types.js";

/** A row's place in a gallery and a table: mistakes first, then errors, failures and passes. */
export function urgencyOf({ verdict, mistake }: StudyRow): number {
  if (mistake) return mistake === "escape" ? 0 : 1;
  return { error: 2, fail: 3, pass: 4 }[verdict];
}

interface Exhibit {
  readonly row: StudyRow;
  readonly picture: PicturePanel;
}

/** How many thumbnails a study keeps. */
export const GALLERY_SIZE = 8;

/** The pictures of the most urgent rows so far. It holds few, however many are offered. */
export class Gallery {
  #exhibits: Exhibit[] = [];

  /** Whether a row would be kept, which spares the others their thumbnail. */
  wants(row: StudyRow): boolean {
    const last = this.#exhibits[GALLERY_SIZE - 1];
    const isShown = this.#exhibits.some((exhibit) => nameOf(exhibit.row) === nameOf(row));
    return !isShown && (last === undefined || urgencyOf(row) < urgencyOf(last.row));
  }

  add(row: StudyRow, picture: PicturePanel): void {
    const all = [...this.#exhibits, { row, picture }];
    this.#exhibits = all.sort((a, b) => urgencyOf(a.row) - urgencyOf(b.row)).slice(0, GALLERY_SIZE);
  }

  /** Takes in what it wants of another's. */
  adopt(other: Gallery): void {
    for (const { row, picture } of other.#exhibits) if (this.wants(row)) this.add(row, picture);
  }

  /** @param wordFor What became of a file in the end, which may depend on later ones. */
  panels(wordFor: (file: string) => string): PicturePanel[] {
    return this.#exhibits.map(({ row, picture }) => ({
      ...picture,
      caption: `${wordFor(nameOf(row))}: ${nameOf(row)}${picture.caption ? ` (${picture.caption})` : ""}`,
      size: 220,
    }));
  }
}
