// The model that has anywidget's front end run our browser code.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { FrontEnd } from "../host/host.js";
import type { Panel } from "../result/panels.js";

/** VS Code and Colab fetch the version that a model names from a CDN. This one is tested. */
const FETCHED_VERSION = "0.11.0";
/** JupyterLab fetches nothing, and refuses a model unless its installed anywidget is in range. */
const INSTALLED_VERSIONS = ">=0.9.0 <1.0.0";

/** What a still adds when the front end has not loaded its widget. */
export const NO_CONTROLS: Panel = {
  type: "text",
  lines: [
    "This is only a picture: the controls need anywidget, which this page has not loaded. " +
      'VS Code and Colab fetch it from the internet; "graticule lab" has its own.',
  ],
};

let browserCode: Record<string, string> | undefined;

// A page never frees a module, so each widget's own is a stub, and the code is imported once.
// The stub does not wait for it, as anywidget gives a module only two seconds to start.
function readBrowserCode(): Record<string, string> {
  const root = dirname(createRequire(import.meta.url).resolve("graticule/package.json"));
  const code = readFileSync(join(root, "dist", "src", "widgets", "browser.bundle.js"), "utf8");
  const digest = createHash("sha256").update(code).digest("hex").slice(0, 12);
  const stub = `const load = ({ model }) => (globalThis["graticule-${digest}"] ??= import(
  URL.createObjectURL(new Blob([model.get("_code")], { type: "text/javascript" }))));
const hook = (name) => (context) => {
  const started = load(context).then((code) => code[name](context));
  context.model.set("_code", "");
  return () => started.then((end) => end());
};
export default { initialize: hook("initialize"), render: hook("render") };`;
  return { _esm: stub, _code: code };
}

/** The part of a model's state that all widgets share. */
export function anywidgetState(frontEnd: FrontEnd): Record<string, unknown> {
  browserCode ??= readBrowserCode();
  const version = frontEnd === "jupyterlab" ? INSTALLED_VERSIONS : FETCHED_VERSION;
  return {
    _model_module: "anywidget",
    _model_name: "AnyModel",
    _model_module_version: version,
    _view_module: "anywidget",
    _view_name: "AnyView",
    _view_module_version: version,
    _anywidget_id: "graticule",
    ...browserCode,
  };
}
