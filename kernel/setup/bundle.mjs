// Bundles the widgets' browser code into one module, which the kernel sends to the notebook.
import { build } from "esbuild";
import { root } from "../../native/inputs.mjs";

await build({
  absWorkingDir: root,
  entryPoints: ["src/widgets/browser/main.ts"],
  outfile: "dist/src/widgets/browser.bundle.js",
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  logLevel: "warning",
});
