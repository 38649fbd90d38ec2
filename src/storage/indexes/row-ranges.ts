/** Sets of row identifiers, as disjoint ranges in ascending order. */
import { heapView } from '../../memory/heap.ts';
import type { Vector } from '../../vectors/vector.ts';
import type { RowId, RowRange } from '../stamps.ts';
import { partitionPoint } from './search.ts';

/** Sorts ranges, and joins those that touch. */
export function normalizeRanges(ranges: readonly RowRange[]): RowRange[] {
  const joined: RowRange[] = [];
  for (const { first, count } of ranges.toSorted((left, right) => left.first - right.first)) {
    const last = joined.at(-1);
    if (last && first <= last.first + last.count) {
      const end = Math.max(last.first + last.count, first + count);
      joined[joined.length - 1] = { first: last.first, count: end - last.first };
    } else if (count > 0) joined.push({ first, count });
  }
  return joined;
}

/** The least range that covers them all. */
export function spanOf(ranges: readonly RowRange[]): RowRange {
  const first = ranges.at(0)?.first ?? 0;
  const last = ranges.at(-1) ?? { first, count: 0 };
  return { first, count: last.first + last.count - first };
}

/** Whether any row from `least` to `greatest` is in the ranges. */
export function rangesMeet(ranges: readonly RowRange[], least: RowId, greatest = least): boolean {
  const after = partitionPoint(0, ranges.length, (at) => ranges[at].first <= greatest);
  return after > 0 && ranges[after - 1].first + ranges[after - 1].count > least;
}

/** Reads a column of row identifiers without making a bigint of each. */
export function wholeNumberReader({ data, stride, width }: Vector): (at: number) => RowId {
  if (width === 1) return (at) => heapView.getInt8(data + at * stride);
  if (width === 2) return (at) => heapView.getInt16(data + at * stride, true);
  if (width === 4) return (at) => heapView.getInt32(data + at * stride, true);
  return (at) =>
    heapView.getUint32(data + at * stride, true) +
    heapView.getInt32(data + at * stride + 4, true) * 2 ** 32;
}
