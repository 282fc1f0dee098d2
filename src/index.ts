import { addScheme } from "./camera/open.js";
import { browserBackend } from "./widgets/webcam.js";

// The browser's webcam is a widget, and cameras know nothing of widgets.
addScheme("browser", browserBackend);

export * from "./calibration/index.js";
export * from "./camera/index.js";
export * from "./color/index.js";
export * from "./display/index.js";
export * from "./edges/index.js";
export * from "./geometry/index.js";
export * from "./image/index.js";
export * from "./io/index.js";
export * from "./match/index.js";
export * from "./measure/index.js";
export * from "./particles/index.js";
export * from "./process/filters/index.js";
export * from "./process/pixels/index.js";
export * from "./readers/index.js";
export * from "./roi/index.js";
export * as simulate from "./simulate/index.js";
export * from "./study/index.js";
export * from "./widgets/index.js";
