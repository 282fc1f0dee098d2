import { setRenderer } from "../result/presentation.js";
import { renderPresentation } from "./render.js";

export type { DisplayRange, Look, Palette, PaletteColor, PaletteName } from "../result/look.js";
export { show } from "./show.js";

setRenderer(renderPresentation);
