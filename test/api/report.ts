import { printed, type Surface, unnamedTypes } from "./surface.js";

/** Where the committed report is, from the package's root. */
export const REPORT_FILE = "test/api/report.txt";

/** Every public signature, so that a change to one shows in review. */
export function apiReport(surface: Surface): string {
  const exported = surface.exports.flatMap(({ name, symbol, declarations }) => {
    const alias = name === symbol.name ? "" : `/* as ${name} */ `;
    return declarations.map((node) => `${alias}export ${printed(node)}`);
  });
  const unnamed = unnamedTypes(surface).flatMap(({ declarations = [] }) =>
    declarations.map(printed),
  );
  return [
    "// The public API of Graticule. `npm run api` writes this file, and the tests compare it.",
    "// A line that is removed or changed may break somebody's notebook.",
    "",
    ...exported,
    "",
    "// Types that the exports mention, and that cannot be imported by name.",
    "",
    ...unnamed,
    "",
  ].join("\n");
}
