/** What a picture lies on, in any theme. */
export const BACKDROP = "#1c1f24";

/** The style sheet of every widget. Its colours follow JupyterLab's or VS Code's theme. */
export const STYLES = `
.widget {
  --text: var(--jp-ui-font-color1, var(--vscode-foreground, #1f2328));
  --quiet: var(--jp-ui-font-color2, var(--vscode-descriptionForeground, #59636e));
  --paper: var(--jp-layout-color1, var(--vscode-editor-background, #fff));
  --line: color-mix(in srgb, var(--text) 22%, transparent);
  --wash: color-mix(in srgb, var(--text) 7%, transparent);
  --accent: var(--jp-brand-color1, var(--vscode-focusBorder, #1976d2));
  display: flex; flex-direction: column; gap: 8px; padding: 4px 3px; max-width: 1200px;
  color: var(--text); font: 13px/1.4 var(--jp-ui-font-family, system-ui, sans-serif);
  font-variant-numeric: tabular-nums; accent-color: var(--accent); container-type: inline-size;
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }
button, select, input[type=number] {
  height: 26px; padding: 0 8px; font: inherit; color: inherit; background: var(--paper);
  border: 1px solid var(--line); border-radius: 4px;
}
button { cursor: pointer; white-space: nowrap; min-width: 28px; }
button:hover { background: var(--wash); }
button:disabled { opacity: 0.4; cursor: default; }
button[aria-pressed=true] { background: var(--accent); border-color: var(--accent); color: #fff; }
button svg { display: block; width: 18px; height: 18px; margin: 0 -3px; }
input[type=number] { width: 76px; padding: 0 2px 0 6px; flex: none; }
input[type=range] { flex: 1; min-width: 60px; margin: 0; height: 26px; }
select { max-width: 100%; min-width: 0; }
.bar { display: flex; flex-wrap: wrap; align-items: center; gap: 4px; }
.bar > .gap { width: 8px; }
.grow { flex: 1; }
.title { font-weight: 600; overflow-wrap: anywhere; }
.quiet { color: var(--quiet); font-size: 12px; overflow-wrap: anywhere; }
.doubt { color: var(--jp-warn-color0, #b25e00); font-weight: 600; }
.look .doubt { grid-column: 1 / -1; }
.saving { min-height: 26px; }
.notice, .error, .code { padding: 5px 8px; border-radius: 4px; white-space: pre-wrap; overflow-wrap: anywhere; }
.notice { background: #f5a6231f; border-left: 3px solid #f5a623; }
.error { background: #e5484d1f; border-left: 3px solid #e5484d; }
.code { background: var(--wash); font: 12px var(--jp-code-font-family, monospace); user-select: all;
  max-height: 120px; overflow: auto; }

.stage { display: flex; flex-direction: column; gap: 6px; min-width: 0; }
/* One line always, so that a picture never moves under the pointer. */
.stage > .title { white-space: nowrap; overflow: hidden; text-overflow: ellipsis; }
.stage.stale .parts, .stage.overdue > *, .profile.overdue svg { opacity: 0.45; }
.stage.overdue > .title { text-decoration: line-through; }
.parts { display: flex; flex-wrap: wrap; align-items: flex-start; gap: 10px 12px; }
.parts > * { min-width: 0; max-width: 100%; }
.lines { flex: 1 0 100%; white-space: pre-wrap; overflow-wrap: anywhere; }
.chart { margin: 0; flex: 0 1 480px; }
.chart img { display: block; max-width: 100%; }
.viewer { flex: 5 1 280px; max-width: min(100%, 860px); display: flex; flex-direction: column; gap: 4px; }
.viewer:has(+ .table) { flex-basis: 480px; }
.viewer .title:not(:empty) { min-width: min(100%, 6em); }
.screen { position: relative; width: 100%; min-height: 120px; max-height: min(560px, 70vh); }
.screen canvas { position: absolute; inset: 0; width: 100%; height: 100%; touch-action: none;
  background: ${BACKDROP}; box-shadow: 0 0 0 1px var(--line); }
.readout { min-height: 17px; white-space: nowrap; overflow: hidden; text-overflow: ellipsis; }
.ramp { height: 9px; flex: 1; border: 1px solid var(--line); }
.look { display: grid; grid-template-columns: auto 1fr; gap: 3px 8px; align-items: center; }
.profile svg { display: block; width: 100%; height: 96px; background: var(--wash); }
.profile path { fill: none; stroke-width: 1.4; vector-effect: non-scaling-stroke; }
.table { flex: 2 1 250px; display: flex; flex-direction: column; gap: 4px; }
.rows { position: relative; max-height: 400px; overflow: auto; }
table { border-collapse: collapse; font-size: 12px; white-space: nowrap; }
th, td { padding: 3px 9px; text-align: left; border-bottom: 1px solid var(--wash); }
th { position: sticky; top: 0; background: var(--paper); box-shadow: 0 1px var(--line); }
.number { text-align: right; }
tr.lit { background: color-mix(in srgb, var(--accent) 28%, transparent); }

.select { display: flex; flex-direction: column; gap: 5px; max-width: 860px; }
.tune[aria-busy=true] .time { animation: waiting 0.7s 0.3s infinite alternate; }
@keyframes waiting { to { opacity: 0.1; } }
.verdict { width: 60px; flex: none; height: 22px; margin-left: 8px; border-radius: 4px; background: var(--wash);
  color: #fff; font-weight: 700; line-height: 22px; text-align: center; }
.verdict[data-verdict=PASS] { background: #1a7f37; }
.verdict[data-verdict=FAIL] { background: #cf222e; }
.verdict[data-verdict=ERROR] { background: #bc4c00; }
.verdict[data-verdict=STALE] { background: #6e7781; }
.stats { display: flex; flex-wrap: wrap; gap: 0 14px; color: var(--quiet); font-size: 12px; white-space: nowrap; }
.stats .trouble { color: var(--jp-error-color1, var(--vscode-errorForeground, #cf222e)); font-weight: 600; }
.live .frame { min-height: 18px; overflow-wrap: anywhere; }
.failures { font-size: 12px; overflow-wrap: anywhere; }
.failures summary { cursor: pointer; color: var(--quiet); }
.failures div { white-space: pre-wrap; padding: 2px 0 0 14px; }
/* While frames come, these keep to one line, or the picture would jump. */
.live[data-state=running] .frame, .live[data-state=running] .failures:not([open]) summary {
  white-space: nowrap; overflow: hidden; text-overflow: ellipsis; }
.trace { margin: 0; flex: 0 1 480px; }
.trace canvas { display: block; width: 100%; height: 56px; background: var(--wash); }
.webcam { width: 200px; border-radius: 4px; }

.tune { display: flex; gap: 10px 18px; align-items: flex-start; }
.tune > .side { flex: 0 0 260px; display: flex; flex-direction: column; gap: 8px; min-width: 0; }
.tune > .outcome { flex: 1; min-width: 0; display: flex; flex-direction: column; gap: 6px; }
.control { display: flex; flex-direction: column; gap: 2px; overflow-wrap: anywhere; }
.field { display: flex; align-items: center; gap: 6px; }
@container (max-width: 660px) {
  .tune { flex-direction: column; align-items: stretch; }
  .tune > .side { flex: none; }
}
`;
