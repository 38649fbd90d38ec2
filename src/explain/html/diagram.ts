/** The blocks as cards, each below the one that reads its river. */
import { type ExplainOptions, fieldText, type Figures, presentFields } from '../node.ts';
import { hueOf, type Line, type PictureBlock } from './blocks.ts';
import { type Markup, markup } from './markup.ts';
import { countText, timeText } from './numbers.ts';

/** An estimate that is off by this factor is marked. */
const MISESTIMATE = 10;
/** A card's heading says these. */
const OF_BLOCK = ['Workers Planned', 'Workers Launched'];

export function diagram(top: PictureBlock, options: ExplainOptions): Markup {
  return markup`<div class="diagram"><ul>${branch(top, options)}</ul></div>`;
}

export function badge(block: PictureBlock): Markup {
  return markup`<span class="badge" style="--hue:${hueOf(block)}">${block.number}</span>`;
}

function branch(block: PictureBlock, options: ExplainOptions): Markup {
  const senders = block.senders.map((sender) => branch(sender, options));
  const below = senders.length > 0 && markup`<ul>${senders}</ul>`;
  return markup`<li>${block.number > 1 && river(block, options)}${card(block, options)}${below}</li>\n`;
}

function river({ receiver, top }: PictureBlock, options: ExplainOptions): Markup {
  const { figures, subplanName } = top;
  const known = figures?.actual ? actualRows(figures) : options.costs && figures?.totalRows;
  const rows =
    typeof known === 'number' && ` · ${countText(known)} ${known === 1 ? 'row' : 'rows'}`;
  return markup`<div class="river">↑ <b>${receiver?.river ?? subplanName ?? 'rows'}</b>${rows}</div>`;
}

function card(block: PictureBlock, options: ExplainOptions): Markup {
  const { figures } = block.top;
  const shown = { estimated: options.costs && !!figures, actual: !!figures?.actual };
  return markup`<section class="block" style="--hue:${hueOf(block)}"><table>
<thead><tr><th>${badge(block)} ${heading(block, options)}</th>${
    shown.estimated && markup`<th>estimated</th>`
  }${shown.actual && markup`<th>actual</th>`}</tr></thead>
<tbody>${block.lines.map((line) => row(line, shown))}</tbody></table></section>`;
}

function heading({ top: { block } }: PictureBlock, { timing }: ExplainOptions): Markup {
  if (!block) return markup``;
  const { dop, launched, slices } = block;
  const busy = slices.reduce((sum, { start, end }) => sum + end - start, 0);
  const workers = launched === 1 ? '1 worker' : `${launched} workers`;
  const ran = slices.length > 0 && ` · ${launched ? workers : 'main thread'}`;
  const time = timing && slices.length > 0 && ` · ${timeText(busy)}`;
  return markup`<b>DOP ${dop}</b>${ran}${time}`;
}

function row({ node, depth, sender }: Line, shown: { estimated: boolean; actual: boolean }) {
  const { title, details, figures } = node;
  const fields = presentFields(details)
    .filter(([name]) => !OF_BLOCK.includes(name))
    .map(([name, value]) => markup`<p>${name}: <code>${fieldText(value)}</code></p>`);
  const source = sender && markup` ${badge(sender)}`;
  const estimated = shown.estimated && figures && markup`<td>${countText(figures.totalRows)}</td>`;
  const actual = shown.actual && figures && actualCell(figures, shown.estimated);
  return markup`<tr><td style="--depth:${depth}"><span class="operator">${title}</span>${source}${fields}</td>${estimated}${actual}</tr>\n`;
}

function actualCell(figures: Figures, compares: boolean): Markup {
  const { actual, totalRows, shares } = figures;
  if (!actual?.loops) return markup`<td>never run</td>`;
  const rows = actualRows(figures);
  const [least, most] = [rows, totalRows].map((each) => Math.max(1, each)).sort((a, b) => a - b);
  const count = markup`${countText(rows)}`;
  const loops = shares === 1 && actual.loops > 1 && markup`<p>× ${countText(actual.loops)}</p>`;
  const isOff = compares && most >= least * MISESTIMATE;
  return markup`<td>${isOff ? markup`<mark>${count}</mark>` : count}${loops}</td>`;
}

/** Summed over the shares, but for one run of what runs again and again, as the estimate is. */
function actualRows({ actual, shares }: Figures): number {
  return actual ? actual.rows * (shares > 1 ? actual.loops : 1) : 0;
}
