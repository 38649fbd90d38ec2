/** A lane for each thread, showing when it worked on which block. */
import type { TaskSlice } from '../../plan/profile.ts';
import { hueOf, type PictureBlock } from './blocks.ts';
import { type Markup, markup } from './markup.ts';
import { percent, timeText } from './numbers.ts';

const MAIN_THREAD = -1;
/** A gap of less than this part of the whole would not be seen, so its neighbours become one. */
const RESOLUTION = 0.002;
const MOST_TICKS = 10;

interface Bar {
  readonly block: PictureBlock;
  readonly lane: number;
  readonly start: number;
  end: number;
}

export function timeline(blocks: readonly PictureBlock[]): Markup | undefined {
  const all = blocks.flatMap((block) => slicesOf(block).map((slice) => barOf(slice, block)));
  if (all.length === 0) return undefined;
  all.sort((first, second) => first.start - second.start);
  const origin = all[0].start;
  const length = all.reduce((latest, { end }) => Math.max(latest, end - origin), Number.EPSILON);
  const lanes = [...new Set(all.map(({ lane }) => lane))].sort((first, second) => first - second);
  const rows = lanes.map((lane) => {
    const bars = joined(
      all.filter((bar) => bar.lane === lane),
      length * RESOLUTION,
    );
    const name = lane === MAIN_THREAD ? 'main thread' : `worker ${lane + 1}`;
    const drawn = bars.map((bar) => barMarkup(bar, origin, length));
    return markup`<span>${name}</span><div class="lane">${drawn}</div>\n`;
  });
  return markup`<div class="timeline">${rows}<span></span><div class="axis">${ticks(length)}</div></div>`;
}

function slicesOf({ top }: PictureBlock): readonly TaskSlice[] {
  return top.block?.slices ?? [];
}

function barOf({ worker = MAIN_THREAD, start, end }: TaskSlice, block: PictureBlock): Bar {
  return { block, lane: worker, start, end };
}

function joined(bars: readonly Bar[], gap: number): Bar[] {
  const result: Bar[] = [];
  for (const bar of bars) {
    const last = result.at(-1);
    if (last?.block === bar.block && bar.start - last.end < gap) last.end = bar.end;
    else result.push(bar);
  }
  return result;
}

function barMarkup({ block, start, end }: Bar, origin: number, length: number): Markup {
  const place = `left:${percent(start - origin, length)};width:${percent(end - start, length)}`;
  const title = `Block ${block.number}: ${timeText(end - start)}`;
  return markup`<i style="--hue:${hueOf(block)};${place}" title="${title}">${block.number}</i>`;
}

function ticks(length: number): Markup[] {
  const power = 10 ** Math.floor(Math.log10(length / MOST_TICKS));
  const step = power * ([1, 2, 5].find((each) => length / (each * power) <= MOST_TICKS) ?? 10);
  return Array.from({ length: Math.floor((0.97 * length) / step) + 1 }, (_, index) => {
    const time = index * step;
    return markup`<span style="left:${percent(time, length)}">${timeText(time)}</span>`;
  });
}
