/** Finding a row by its identifier, and reading one value. On any thread. */
import { heapView } from '../../memory/heap.ts';
import type { Value } from '../../types/value.ts';
import { valueReader } from '../../vectors/values.ts';
import type { Vector } from '../../vectors/vector.ts';
import { withColumn } from '../groups/pins.ts';
import type { GroupHandle } from '../groups/row-group.ts';
import type { RowId } from '../stamps.ts';
import { ABSENT, columnSlot, type StoredColumn, type WantedColumn } from './columns.ts';
import type { VersionsView } from './visibility.ts';

/** A row group, or a tail's vectors. */
export type SegmentData = GroupHandle | readonly Vector[];

/** Rows by ascending identifier. Unless it has all from `first` to `end`, it stores them. */
export interface SegmentRows {
  readonly first: RowId;
  /** Past the last. */
  readonly end: RowId;
  readonly rowCount: number;
  readonly columns: readonly StoredColumn[];
  readonly data: SegmentData;
}

/** Plain data, which stays valid for the statements that were running when it was taken. */
export interface SegmentView extends SegmentRows {
  readonly versions: VersionsView;
}

/** The index of the first segment that ends after the row, or their number. */
export function segmentReaching(segments: readonly Pick<SegmentRows, 'end'>[], row: RowId): number {
  let [low, high] = [0, segments.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (segments[middle].end <= row) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The row's offset. If it is not there, the bitwise complement of the offset that it would have. */
export function locateRow(segment: SegmentRows, row: RowId): number {
  const { first, end, rowCount } = segment;
  if (row < first) return ~0;
  if (row >= end) return ~rowCount;
  if (end - first === rowCount) return row - first;
  const low = Math.max(0, rowCount - (end - row));
  const high = Math.min(row - first, rowCount - 1);
  return withSlot(segment, segment.columns.length - 1, (vector) => search(vector, row, low, high));
}

/** The offset of the first row whose identifier is at least this. */
export function offsetFrom(segment: SegmentRows, row: RowId): number {
  const offset = locateRow(segment, row);
  return offset < 0 ? ~offset : offset;
}

/** `low` comes first: it is right if no later row has gone, as is usual for a recent one. */
function search(identifiers: Vector, row: RowId, low: number, high: number): number {
  for (let probe = low; low <= high; probe = (low + high) >>> 1) {
    const found = identifierAt(identifiers, probe);
    if (found === row) return probe;
    if (found < row) low = probe + 1;
    else high = probe - 1;
  }
  return ~low;
}

export function identifierAt({ data, stride, width }: Vector, offset: number): RowId {
  const item = data + offset * stride;
  if (width === 4) return heapView.getInt32(item, true);
  if (width === 2) return heapView.getInt16(item, true);
  if (width === 1) return heapView.getInt8(item);
  return heapView.getUint32(item, true) + heapView.getUint32(item + 4, true) * 2 ** 32;
}

export function rowIdAt(segment: SegmentRows, offset: number): RowId {
  const { first, end, rowCount, columns } = segment;
  if (end - first === rowCount) return first + offset;
  return withSlot(segment, columns.length - 1, (vector) => identifierAt(vector, offset));
}

export function readValue(segment: SegmentRows, offset: number, column: WantedColumn): Value {
  const slot = columnSlot(segment.columns, column);
  if (slot === ABSENT) return column.missingValue ?? null;
  return withSlot(segment, slot, (vector) => valueReader(vector, column.type)(offset));
}

function withSlot<Result>({ data }: SegmentRows, slot: number, use: (vector: Vector) => Result) {
  return typeof data === 'number' ? withColumn(data, slot, use) : use(data[slot]);
}
