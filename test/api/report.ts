import { printed, type Surface } from "./surface.js";

/** Where the committed report is, from the package's root. */
export const REPORT_FILE = "test/api/report.txt";

/** Every public signature, so that a change to one shows in review. */
export function apiReport(surface: Surface): string {
  const exported = surface.exports.flatMap(({ name, symbol, declarations }) => {
    const alias = name === symbol.name ? "" : `/* as ${name} */ `;
    return declarations.map((node) => `${alias}export ${printed(node)}`);
  });
  return [
    "// The public API of Graticule. `npm run api` writes this file, and the tests compare it.",
    "// A line that is removed or changed may break somebody's notebook.",
    "",
    ...exported,
    "",
  ].join("\n");
}
