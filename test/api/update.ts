// `npm run api`: writes the API report and the reference again, after a change that is meant.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../kernel/setup/package.js";
import { apiReference, REFERENCE_FOLDER } from "./reference.js";
import { apiReport, REPORT_FILE } from "./report.js";
import { readSurface } from "./surface.js";

const surface = readSurface("fresh");
writeFileSync(join(packageRoot, REPORT_FILE), apiReport(surface));
const folder = join(packageRoot, REFERENCE_FOLDER);
rmSync(folder, { recursive: true, force: true });
mkdirSync(folder);
for (const [name, text] of Object.entries(apiReference(surface)))
  writeFileSync(join(folder, name), text);
console.log(`Wrote ${REPORT_FILE} and ${REFERENCE_FOLDER}: ${surface.exports.length} exports.`);
