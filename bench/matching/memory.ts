// Prints how far learning and one search raise this process's peak memory, in sizes of the image.
import { readFileSync, writeFileSync } from "node:fs";
import { readImage } from "../../src/index.js";
import { searchFor } from "./cases.js";

const [image, template] = await Promise.all(process.argv.slice(2).map((path) => readImage(path)));
const peak = (): number =>
  1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))?.[1]);
// Linux then counts the peak from the present size.
writeFileSync("/proc/self/clear_refs", "5");
const before = peak();
if (image && template) {
  searchFor(template)(image, { angles: "any" });
  console.log(((peak() - before) / image.data.byteLength).toFixed(1));
}
