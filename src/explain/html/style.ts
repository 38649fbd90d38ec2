import { markup } from './markup.ts';

export const STYLE = markup`<style>
:root { color-scheme: light dark; --ink: #1d2330; --faint: #5d6678; --line: #b9c0cd;
  --paper: #f6f7f9; --card: #fff; --tint: 94% }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e4e8f0; --faint: #9aa4b8; --line: #4a5366; --paper: #14171e; --card: #1d222c;
    --tint: 18% }
}
* { box-sizing: border-box }
body { margin: 0; padding: 20px 24px; background: var(--paper); color: var(--ink);
  font: 13px/1.4 system-ui, sans-serif }
header { display: flex; flex-wrap: wrap; gap: 8px 32px; align-items: baseline }
h1 { margin: 0; font-size: 20px }
h2 { margin: 20px 0 8px; font-size: 14px }
h2 small { font-weight: normal; color: var(--faint); margin-left: 8px }
dl { display: flex; flex-wrap: wrap; gap: 4px 24px; margin: 0 }
dl div { display: flex; gap: 6px }
dt { color: var(--faint); white-space: nowrap }
dd { margin: 0; font-weight: 600 }
code { font: 11px ui-monospace, monospace; color: var(--ink); white-space: pre-wrap }
mark { padding: 0 3px; border-radius: 3px; background: #ffd9a0; color: #5c2e00 }
summary { padding: 4px 0; font-weight: 600; cursor: pointer }
details dl { margin: 4px 0 12px }
details dd { font-weight: normal }
.badge, .lane i { background: hsl(var(--hue) 55% 38%); color: #fff; text-align: center;
  font: 600 11px/17px system-ui, sans-serif }
.badge { display: inline-block; min-width: 17px; padding: 0 4px; border-radius: 9px }

.diagram { overflow-x: auto }
.diagram ul { display: flex; width: max-content; margin: 0 auto; padding: 0; list-style: none }
.diagram li { position: relative; display: flex; flex-direction: column; align-items: center;
  padding: 0 8px }
.diagram li ul { position: relative; padding-top: 12px }
.diagram li ul::before, .river::before, .river::after { content: ''; position: absolute; left: 50%;
  height: 12px; border-left: 2px solid var(--line) }
.diagram li ul::before { top: 0 }
.diagram li li::before { content: ''; position: absolute; inset: 0 0 auto;
  border-top: 2px solid var(--line) }
.diagram li li:first-child::before { left: 50% }
.diagram li li:last-child::before { right: 50% }
.river { position: relative; margin: 12px 0; padding: 1px 10px; border: 1px solid var(--line);
  border-radius: 12px; background: var(--card); font-size: 12px }
.river::before { top: -13px }
.river::after { bottom: -13px }
.block { min-width: 300px; max-width: 560px; overflow: hidden; background: var(--card);
  border: 1px solid hsl(var(--hue) 45% 55%); border-radius: 8px }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
th { background: hsl(var(--hue) 60% var(--tint)); color: var(--faint); font-weight: normal;
  font-size: 12px }
th b { color: var(--ink) }
th, td { padding: 4px 8px; text-align: right; vertical-align: baseline; white-space: nowrap }
th:first-child, td:first-child { width: 100%; text-align: left }
td:first-child { padding-left: calc(8px + min(var(--depth), 12) * 10px); white-space: normal;
  overflow-wrap: anywhere }
td p { margin: 0; color: var(--faint); font-size: 11px }
.operator { font-weight: 600 }

.timeline { display: grid; grid-template-columns: max-content 1fr; gap: 4px 12px;
  color: var(--faint) }
.lane, .axis { position: relative; height: 19px }
.lane { background: var(--card); outline: 1px solid var(--line); border-radius: 2px }
.lane i { position: absolute; top: 1px; min-width: 2px; overflow: hidden; border-radius: 2px }
.axis span { position: absolute; padding-left: 3px; border-left: 1px solid var(--line);
  font-size: 11px; white-space: nowrap }
</style>`;
