// Where the region controls of `tune` lie among the pictures that its function gives.
import { sizeText } from "../checks/wording.js";
import type { AnyPanel } from "../display/render.js";
import type { Image } from "../image/image.js";
import type { Mark } from "../result/marks.js";
import type { Region } from "../roi/types.js";
import type { Content } from "./content.js";
import type { Outcome } from "./messages.js";
import { missesImage } from "./regions.js";
import type { TunedSettings } from "./settings.js";

type Placed = Pick<Outcome, "settings" | "places">;

const NO_PICTURE: AnyPanel = {
  type: "text",
  lines: ["There is no picture to drag the region on: use regionInput(region, { image })."],
};

/** The content with a picture for each region, also when the function has found nothing. */
export function placeRegions(
  content: Content,
  before: Content,
  settings: TunedSettings,
): { content: Content; places: Outcome["places"] } {
  const regions = [...settings.controls].filter(([, { spec }]) => spec.type === "region");
  const panels = [...content.panels];
  const placeOf = (image: Image | undefined) =>
    panels.findIndex(
      (panel) => panel.type === "picture" && (!image || panel.image.data === image.data),
    );
  for (const [, { image }] of regions) {
    const spare = image ?? before.panels.find((panel) => panel.type === "picture")?.image;
    if (spare && placeOf(image) < 0) panels.unshift({ type: "picture", image: spare });
  }
  const places = regions.map(([key, { image }]) => [key, placeOf(image)] as const);
  if (places.some(([, place]) => place < 0) && !panels.includes(NO_PICTURE))
    panels.push(NO_PICTURE);
  // The result's own drawing of its search area would trail behind the one that is dragged.
  const drawn = regions.map(([key]) => JSON.stringify(settings.values[key]));
  const isOwn = (mark: Mark) =>
    mark.type === "shape" && mark.role === "area" && drawn.includes(JSON.stringify(mark.shape));
  const cleared = panels.map((panel, part): AnyPanel => {
    if (panel.type !== "picture" || !places.some(([, place]) => place === part)) return panel;
    return { ...panel, marks: panel.marks?.filter((mark) => !isOwn(mark)) };
  });
  return {
    content: { summary: content.summary, panels: cleared },
    places: Object.fromEntries(places),
  };
}

/** The panels with the regions drawn on them, for a still. */
export function withRegions(panels: readonly AnyPanel[], { settings, places }: Placed): AnyPanel[] {
  return panels.map((panel, part): AnyPanel => {
    if (panel.type !== "picture") return panel;
    const regions = Object.keys(places).filter((key) => places[key] === part);
    const marks = regions.map(
      (key): Mark => ({ type: "shape", shape: settings[key] as Region, role: "area" }),
    );
    return { ...panel, marks: [...(panel.marks ?? []), ...marks] };
  });
}

/** Says which regions cannot be seen, as nothing of them is on their picture. */
export function lostRegions({ panels }: Content, { settings, places }: Placed): string[] {
  return Object.entries(places).flatMap(([key, place]) => {
    const panel = panels[place];
    if (panel?.type !== "picture" || !missesImage(settings[key] as Region, panel.image)) return [];
    return `The region ${key} lies off this ${sizeText(panel.image)} image.`;
  });
}
