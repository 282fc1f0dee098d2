import { spawnSync } from "node:child_process";

const hasCairo = spawnSync(process.execPath, ["-e", 'require("canvas")']).status === 0;
if (!hasCairo && process.platform === "linux" && process.arch === "x64") {
  throw new Error("canvas has a binary for this system, but does not load");
}

/** The drawing packages that this system has, as `GRATICULE_CANVAS` names them. */
export const CANVASES = hasCairo ? ["canvas", "@napi-rs/canvas"] : ["@napi-rs/canvas"];
