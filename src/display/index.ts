import { setRenderer } from "../result/presentation.js";
import { renderPresentation } from "./render.js";

export type { DisplayRange, Look, Palette, PaletteColor, PaletteName } from "../result/look.js";
export type * from "../result/marks.js";
export { type GalleryOptions, gallery } from "./gallery.js";
export {
  addOverlay,
  clearOverlay,
  copyOverlay,
  type Drawing,
  mergeOverlay,
  type OverlayStyle,
} from "./overlay.js";
export { type Picture, type PictureOptions, picture } from "./picture.js";
export { type ReliefOptions, relief } from "./relief.js";
export { show } from "./show.js";

setRenderer(renderPresentation);
