/** Chooses the rows that stand for a table, and reads them. */
import { listOf } from '../../types/arrays/dimensions.ts';
import { isArray, type Value } from '../../types/value.ts';
import type { RowId } from '../stamps.ts';
import type { WantedColumn } from '../tables/columns.ts';
import {
  locateRow,
  readValue,
  rowIdAt,
  segmentReaching,
  type SegmentRows,
} from '../tables/segment-rows.ts';
import type { Segment } from '../tables/segment.ts';
import { hiddenRows, LIVE_ROWS } from '../tables/visibility.ts';

export const SAMPLE_SIZE = 2000;
/** Reading a value loads its column of the group, so a huge table is sampled in this many places. */
const MOST_SAMPLED_SEGMENTS = 128;
/** Of a long value, the sample keeps only the start, as it lives on the JavaScript heap. */
const LONGEST_SAMPLED_VALUE = 1024;
const MOST_SAMPLED_ELEMENTS = 64;

/** A number in [0, 1) that depends on the index alone, but shows no pattern. */
function jitter(index: number): number {
  let bits = Math.imul(index + 1, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

/** One number from each of `size` nearly equal stretches below `count`, in order. */
function spread(count: number, size: number): number[] {
  const startOf = (stretch: number) => Math.floor((stretch * count) / size);
  return Array.from({ length: size }, (_, stretch) => {
    const length = startOf(stretch + 1) - startOf(stretch);
    return startOf(stretch) + Math.floor(jitter(stretch) * length);
  });
}

/** That many live rows in order, or none if there is none. Some repeat if there are too few. */
export function chooseRows(segments: readonly Segment[], size: number): RowId[] {
  const candidates = segments.filter(({ liveCount }) => liveCount > 0);
  const places = spread(candidates.length, Math.min(candidates.length, MOST_SAMPLED_SEGMENTS));
  const chosen = places.map((index) => candidates[index]);
  const ranks = spread(liveCountOf(chosen), size);
  let before = 0;
  return chosen.flatMap((segment) => {
    const own = ranks.map((rank) => rank - before);
    before += segment.liveCount;
    const within = own.filter((rank) => rank >= 0 && rank < segment.liveCount);
    return offsetsOf(segment, within).map((offset) => rowIdAt(segment, offset));
  });
}

export function liveCountOf(segments: readonly Segment[]): number {
  return segments.reduce((total, { liveCount }) => total + liveCount, 0);
}

/** Where the rows are that have these ranks, in order, among the segment's live ones. */
function offsetsOf(segment: Segment, ranks: readonly number[]): readonly number[] {
  const hidden = segment.liveCount < segment.rowCount && hiddenRows(segment.view(), LIVE_ROWS);
  if (!hidden) return ranks;
  let [offset, passed] = [-1, 0];
  return ranks.map((rank) => {
    while (passed <= rank && offset + 1 < hidden.length) passed += 1 - hidden[++offset];
    return offset;
  });
}

/** On any thread. Gives nothing if one of the rows has been compacted away. */
export function readSample(
  segments: readonly SegmentRows[],
  rows: readonly RowId[],
  column: WantedColumn,
): Value[] | undefined {
  const sample: Value[] = [];
  for (const row of rows) {
    const segment = segments.at(segmentReaching(segments, row));
    const offset = segment ? locateRow(segment, row) : -1;
    if (!segment || offset < 0) return undefined;
    sample.push(shortened(readValue(segment, offset, column)));
  }
  return sample;
}

/** Copies, since a slice would keep the whole value alive. */
function shortened(value: Value): Value {
  if (isArray(value) && value.elements.length > MOST_SAMPLED_ELEMENTS) {
    return listOf(value.elements.slice(0, MOST_SAMPLED_ELEMENTS));
  }
  const isSequence = typeof value === 'string' || value instanceof Uint8Array;
  if (!isSequence || value.length <= LONGEST_SAMPLED_VALUE) return value;
  if (typeof value !== 'string') return Uint8Array.from(value.subarray(0, LONGEST_SAMPLED_VALUE));
  return Buffer.from(value.slice(0, LONGEST_SAMPLED_VALUE)).toString();
}

/** Tells apart the columns whose values differ. */
export function columnKey({ number, type }: WantedColumn): string {
  return `${number} ${type.oid}`;
}
