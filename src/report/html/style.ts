/** The page's style sheet. The charts' colours suit both schemes, so a dark page prints with no redrawing. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f4f6f9; --card: #fff; --line: #e1e5ec; --text: #18202c; --quiet: #5b6676; --link: #1d5fd0;
  --warning: #fff8e8; --plot: #3b82f6; --axis: #768194; --grid: #7681942e;
  --mono: ui-monospace, "SF Mono", Menlo, Consolas, "Liberation Mono", monospace;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --page: #0e1218; --card: #171d26; --line: #2a3340; --text: #e5e9f0; --quiet: #9aa5b5; --link: #7db0ff;
    --warning: #2a2415;
  }
}
.detected { --status: var(--plot) }
.implied { --status: #22b8cf }
.possible { --status: #eab308 }
.undetected { --status: #f0783c }
.aborted { --status: #d6409f }
.redundant { --status: #8b6fe0 }
.untestable { --status: #97a1b0 }

* { box-sizing: border-box }
body {
  max-width: 1180px; margin: 0 auto; padding: 28px 24px; background: var(--page); color: var(--text);
  font: 14px/1.5 system-ui, -apple-system, "Segoe UI", "Liberation Sans", sans-serif;
}
h1, h2, p, ul, dl, dd { margin: 0 }
h1 { font-size: 28px; line-height: 1.25 }
h2 { font-size: 15px }
h1, li, dd, .absent { overflow-wrap: anywhere }
a { color: var(--link); text-decoration: none }
a:hover { text-decoration: underline }
code, td.name { font: 12.5px/1.6 var(--mono) }
.pair td.name { width: 100% }
header { display: flex; flex-wrap: wrap; gap: 12px; align-items: end; justify-content: space-between }
nav { display: flex; flex-wrap: wrap; gap: 4px 18px }
main { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 14px; margin: 20px 0 }
.kicker { color: var(--link); font-size: 12px; font-weight: 600; letter-spacing: .06em; text-transform: uppercase }
.note, .readout, .pager, dt, th { color: var(--quiet); font-size: 13px }
.note label { float: right; white-space: nowrap }
.note input { margin: 0; vertical-align: -2px }
.absent { padding: 12px 14px; border: 1px dashed var(--line); border-radius: 6px; color: var(--quiet) }
.absent code { display: inline-block; color: var(--text) }

.card, .tile { padding: 16px 18px; border: 1px solid var(--line); border-radius: 10px; background: var(--card) }
.card { display: flex; flex-direction: column; gap: 10px; scroll-margin: 12px }
.card > h2 + .note { margin-top: -8px }
.half > .absent { flex: 1; align-content: center; text-align: center }
.full, .tiles { grid-column: 1 / -1 }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(190px, 1fr)); gap: 14px }
.tile h2 { color: var(--quiet); font-size: 13px }
.tile b { display: block; color: var(--text); font-weight: 400 }
.figure { font-size: 34px; font-weight: 700; line-height: 1.3; white-space: nowrap }
.tile:first-child .figure { color: var(--link) }
#warnings { border-color: #eab30880; background: var(--warning) }
#warnings ul { max-height: 240px; padding-left: 18px; overflow: auto }

.scroll { overflow-x: auto }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 5px 10px; text-align: left; white-space: nowrap }
th { font-weight: 600 }
td { border-top: 1px solid var(--line) }
th:first-child, td:first-child { padding-left: 0 }
th:last-child, td:last-child { padding-right: 0 }
td.name { min-width: 9ch; white-space: normal; overflow-wrap: anywhere }
td.wide { color: var(--quiet); white-space: normal }
.number { text-align: right }
#statuses .wide, .pair .wide { width: 100% }
#statuses .number, #blocks .number { width: 100px; padding-left: 24px }
#blocks td.name { width: 30%; min-width: 18ch }
#list td.name:not(:nth-child(2)) { min-width: 20ch }
.bar { display: block; width: 100%; height: 8px; border-radius: 4px }
.card > .bar { height: 14px }
.bar rect { fill: var(--status) }
.status::before {
  content: ""; display: inline-block; width: 9px; height: 9px; margin-right: 8px; border-radius: 50%;
  background: var(--status); print-color-adjust: exact;
}
summary { color: var(--link); cursor: pointer }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(340px, 100%), 1fr)); gap: 12px 50px }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 4px 20px; align-items: baseline }

.chart { height: 230px; margin-top: auto; overflow: hidden }
.readout { height: 18px; margin: -10px 0 -6px; text-align: right; white-space: nowrap; overflow: hidden }
.controls, .pager { display: flex; flex-wrap: wrap; gap: 8px; align-items: center }
.controls { margin-top: 6px }
.controls > *, button {
  height: 34px; padding: 0 12px; border: 1px solid var(--line); border-radius: 6px;
  background: var(--page); color: var(--text); font: inherit;
}
#search { flex: 1 1 260px; min-width: 0 }
#found { flex: 1 }
button:enabled { cursor: pointer }
button:disabled { opacity: .45 }

@media screen and (max-width: 760px) {
  body { padding: 16px 12px }
  .half { grid-column: 1 / -1 }
  .card, .tile { padding: 14px }
  #statuses .wide, #blocks .wide, #blocks tr > :nth-child(4) { display: none }
  #statuses .number, #blocks .number { width: auto; padding-left: 6px }
  nav { column-gap: 12px; font-size: 13px }
  th, td { padding-inline: 5px }
  #blocks td.name { width: 100%; min-width: 14ch }
}
@page { margin: 12mm }
@media print {
  :root { color-scheme: light; --page: #fff }
  body { padding: 0; zoom: .72 }
  nav, button, label, .readout, .u-over { display: none !important }
  .card, .tile, tr { break-inside: avoid }
  /* A flex box or a scrolling one loses the rows that cross the end of a sheet. */
  .full { display: block }
  .full > * + * { margin-top: 10px }
  .full > h2 + .note { margin-top: 2px !important }
  .scroll { overflow: visible }
  h2 { break-after: avoid }
  #warnings ul { max-height: none }
  #list td.name:not(:nth-child(2)) { min-width: 0 }
  .chart, .uplot, .u-wrap, .uplot canvas { width: 100% !important; height: auto !important }
}
`;
