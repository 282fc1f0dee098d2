export { type ViewOptions, view } from "./view.js";
