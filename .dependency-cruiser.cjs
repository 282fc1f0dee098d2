// The layers of src/, lowest first, as docs/architecture.md draws them. Imports of types are free.
const FOUNDATION = [["checks", "host", "native"]];
const VISION = [
  ["result", "roi"],
  ["image"],
  ["geometry"],
  ["measure"],
  ["process"],
  ["calibration", "color", "particles", "readers"],
  ["match"],
  ["edges"],
];
const OUTER = [["display", "io"], ["simulate"], ["camera"], ["runtime"], ["study", "widgets"]];
const LAYERS = [...FOUNDATION, ...VISION, ...OUTER];

const inside = (folders) => `^src/(${folders.join("|")})/`;

const layerRules = LAYERS.flatMap((folders, level) =>
  folders.map((folder) => ({
    name: `${folder}-imports-only-lower-layers`,
    from: { path: inside([folder]) },
    to: { path: "^(src|kernel)/", pathNot: inside([folder, ...LAYERS.slice(0, level).flat()]) },
  })),
);

module.exports = {
  forbidden: [
    ...layerRules,
    {
      name: "a-new-folder-needs-a-layer",
      from: { path: "^src/.+/", pathNot: inside(LAYERS.flat()) },
      to: {},
    },
    {
      name: "vision-runs-without-node",
      from: { path: inside(VISION.flat()) },
      to: { dependencyTypes: ["core"] },
    },
  ].map((rule) => ({ ...rule, severity: "error" })),
  options: { doNotFollow: "node_modules", skipAnalysisNotInRules: true },
};
