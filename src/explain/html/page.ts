/** EXPLAIN (FORMAT HTML): one page with no script, which loads nothing. */
import type { Prediction } from '../../plan/physical.ts';
import {
  type ExplainOptions,
  type Fields,
  fieldText,
  type PlanNode,
  presentFields,
} from '../node.ts';
import type { Phase } from '../phases.ts';
import { blocksOf } from './blocks.ts';
import { diagram } from './diagram.ts';
import { type Markup, markup } from './markup.ts';
import { timeText } from './numbers.ts';
import { STYLE } from './style.ts';
import { timeline } from './timeline.ts';

export interface PageContent {
  readonly tree: PlanNode;
  readonly phases: readonly Phase[];
  readonly times: readonly (readonly [name: string, milliseconds: number])[];
  readonly prediction?: Prediction;
}

export function htmlPage(content: PageContent, options: ExplainOptions): string {
  const { tree, phases, times, prediction } = content;
  const blocks = blocksOf(tree);
  const lanes = options.timing && timeline(blocks);
  const summary = {
    Blocks: blocks.length,
    ...Object.fromEntries(times.map(([name, time]) => [name, timeText(time)])),
    'Predicted Time': options.costs && prediction ? timeText(prediction.lastRow / 1000) : undefined,
  };
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Query plan</title>
${STYLE}</head><body>
<header><h1>Query plan</h1>${fieldList(summary)}</header>
${lanes && markup`<h2>Timeline <small>which thread worked on which block</small></h2>${lanes}`}
<h2>Blocks and rivers <small>rows flow upwards, and are counted over all shares</small></h2>
${diagram(blocks[0], options)}
${phases.length > 0 && markup`<h2>Phases</h2>${phases.map((phase) => phaseMarkup(phase, options))}`}
</body></html>`.source;
}

function phaseMarkup({ name, fields, tree }: Phase, options: ExplainOptions): Markup {
  return markup`<details><summary>${name}${!tree && ' (unchanged)'}</summary>
${fieldList(fields)}${tree && diagram(blocksOf(tree)[0], options)}</details>\n`;
}

function fieldList(fields: Fields): Markup {
  const entries = presentFields(fields).map(
    ([name, value]) => markup`<div><dt>${name}</dt><dd>${fieldText(value)}</dd></div>`,
  );
  return markup`<dl>${entries}</dl>`;
}
