export { readImage } from "./read.js";
