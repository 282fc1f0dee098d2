// The codes of a region, each with what can be said of its ends.
import { advance, centroidOf } from "../../geometry/vectors.js";
import type { Image } from "../../image/image.js";
import { offsetPoint } from "../../roi/angles.js";
import { cornersOf } from "../../roi/outline.js";
import { moveRegion } from "../../roi/transform.js";
import type { Box, Point, RotatedRect } from "../../roi/types.js";
import { mapCorners } from "../patch.js";
import { isInView, isOnImage } from "../view.js";
import { readAddOn } from "./add-on.js";
import type { Bars } from "./bars.js";
import { boxOf, isInside } from "./boxes.js";
import { type Code, findCodes, type Survey, uncoveredArea } from "./codes.js";
import { type Wholeness, wholenessOf } from "./ends.js";
import { type Candidate, looksLikeCode } from "./locate.js";
import { Scene } from "./scene.js";
import { isSameContent } from "./symbologies.js";
import type { Wanted } from "./zxing.js";

/** A code, in the image's own coordinates. */
export interface Reading extends Omit<Code, "bars"> {
  readonly wholeness: Wholeness;
  readonly addOn?: string;
}

/** What a region holds. */
export interface Readings {
  readonly readings: readonly Reading[];
  /** Patches like a code that the search did not get to. */
  readonly skipped: readonly RotatedRect[];
}

/** Transparency cuts a code as a border does, unless its own spaces are transparent too. */
function viewOf(gray: Image, { box }: Bars): (point: Point) => boolean {
  const samples = 200;
  let changes = 0;
  let wasSeen = true;
  for (let i = 0; gray.alpha && i < samples; i++) {
    const isSeen = isInView(gray, offsetPoint(box, box.angle, (i / samples - 0.5) * box.width, 0));
    changes += Number(isSeen !== wasSeen);
    wasSeen = isSeen;
  }
  const hasClearSpaces = changes > 8;
  return (point) => (hasClearSpaces ? isOnImage(gray, point) : isInView(gray, point));
}

/** `origin` is where the picture in which the code was found lies in `gray`. */
async function examine(gray: Image, code: Code, origin: Point): Promise<Reading> {
  const { content, support } = code;
  const corners = mapCorners(code.corners, (corner) => advance(corner, origin));
  if (!code.bars) return { content, support, corners, wholeness: "whole" };
  const bars = { ...code.bars, box: moveRegion(code.bars.box, origin.x, origin.y) };
  const isSeen = viewOf(gray, bars);
  const wholeness = wholenessOf(gray, isSeen, content, bars);
  const addOn = await readAddOn(gray, isSeen, content, bars);
  return { content, support, corners, wholeness, addOn };
}

const isUnread = (candidate: Candidate, { codes }: Survey): boolean =>
  uncoveredArea(candidate, codes) > (candidate.points.length * candidate.tile ** 2) / 2;

/** Whether stripes that were not read run up to a side of the window beyond which the scene goes on. */
function leavesWindow(gray: Image, window: Box, survey: Survey): boolean {
  const isBeyond = ({ x, y }: Point): boolean =>
    (x < 0 || y < 0 || x >= window.width || y >= window.height) &&
    isOnImage(gray, advance({ x, y }, window));
  return survey.candidates.some((candidate) => {
    const { box, tile, density } = candidate;
    // The locator's windows end up to two tiles short of the border.
    const [a, b, c, d] = cornersOf({ ...box, width: box.width + 5 * tile });
    const ends = [a, b, c, d, centroidOf([a, d]), centroidOf([b, c])];
    return density > 0.5 && ends.some(isBeyond) && isUnread(candidate, survey);
  });
}

async function readScene(scene: Scene, gray: Image, wanted: Wanted): Promise<Readings> {
  const examineAll = ({ codes }: Survey, origin: Point): Promise<Reading[]> =>
    Promise.all(codes.map((code) => examine(gray, code, origin)));
  const window = scene.windowOf(gray);
  const survey = await findCodes(window, wanted);
  const readings = await examineAll(survey, scene.window);
  const skipped = survey.skipped
    .filter((candidate) => looksLikeCode(candidate) && isUnread(candidate, survey))
    .map(({ box }) => moveRegion(box, scene.window.x, scene.window.y))
    .filter((box, i, boxes) => !boxes.slice(0, i).some((larger) => isInside(larger, box)));
  const uncut = readings.filter(({ wholeness }) => wholeness !== "cut");
  const mayGoOn = uncut.length < readings.length || leavesWindow(gray, scene.window, survey);
  if (window === gray || !mayGoOn) return { readings, skipped };
  const isNew = ({ content, corners }: Reading): boolean =>
    !uncut.some(
      (known) =>
        isInside(boxOf(corners), centroidOf(known.corners)) ||
        (isSameContent(known.content, content) &&
          isInside(boxOf(known.corners), centroidOf(corners))),
    );
  const wider = await examineAll(await findCodes(gray, wanted), { x: 0, y: 0 });
  return { readings: [...uncut, ...wider.filter(isNew)], skipped };
}

/** Reads the codes in some bounds of an image, and those whose bars run out of them. */
export async function readBounds(image: Image, bounds: Box, wanted: Wanted): Promise<Readings> {
  const scene = new Scene(image, bounds);
  let found: Readings = { readings: [], skipped: [] };
  for (const gray of scene.grays()) {
    found = await readScene(scene, gray, wanted);
    if (found.readings.length > 0) break;
  }
  return {
    readings: found.readings.map((reading) => ({
      ...reading,
      corners: mapCorners(reading.corners, (corner) => advance(corner, scene.box)),
    })),
    skipped: found.skipped.map((box) => moveRegion(box, scene.box.x, scene.box.y)),
  };
}
