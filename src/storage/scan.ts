/** What one scan reads. `tables/scan-plan.ts` works it out, and `tables/scan-reader.ts` reads it. */
import type { Datum } from '../types/value.ts';
import { type Batch, BATCH_SIZE, createBatch } from '../vectors/batch.ts';
import { sliceVector, type Vector } from '../vectors/vector.ts';
import type { WantedColumn } from './tables/columns.ts';
import { LIVE_ROWS, type VersionsView, type Viewpoint } from './tables/visibility.ts';

/** Inclusive, and in the column's type. A scan may still give rows that lie outside it. */
export interface ColumnBound {
  readonly position: number;
  readonly low?: Datum;
  readonly high?: Datum;
}

/** Called on the main thread. */
export type ScanOpener = (
  tableOid: number,
  positions: readonly number[],
  bounds: readonly ColumnBound[],
) => TableSnapshot;

/** How to read a segment. Adjacent row groups that hide no row usually share one. */
export interface ScanPart {
  /** Where each of the scan's columns is in the group or the vectors, or `ABSENT`. */
  readonly slots: readonly number[];
  /** Of rows that are in no row group. */
  readonly vectors?: readonly Vector[];
  /** Absent when every row is visible. */
  readonly versions?: VersionsView;
}

export const MORSEL_FIELDS = 5;

/** Plain data, and mostly numbers, since those are the cheapest to send to a worker. */
export interface TableSnapshot {
  readonly morselCount: number;
  /** In all the morsels, with those that are hidden. */
  readonly rowCount: number;
  readonly columns: readonly WantedColumn[];
  readonly viewpoint: Viewpoint;
  readonly parts: readonly ScanPart[];
  /**
   * For each morsel: the index of its part, its group's handle, its segment's first identifier, the
   * offset of its first row, and its number of rows.
   */
  readonly morsels: readonly number[];
}

/** A scan of rows that belong to no table. The batches have no selection, and must outlast it. */
export function snapshotOfBatches(
  batches: readonly Batch[],
  positions: readonly number[],
): TableSnapshot {
  return {
    morselCount: batches.length,
    rowCount: batches.reduce((total, { count }) => total + count, 0),
    columns: [],
    viewpoint: LIVE_ROWS,
    parts: batches.map(({ vectors }) => ({ slots: positions, vectors })),
    morsels: batches.flatMap(({ count }, part) => [part, 0, 0, 0, count]),
  };
}

export function* batchesOf(vectors: readonly Vector[], first: number, count: number) {
  for (let done = 0; done < count; done += BATCH_SIZE) {
    const slices = vectors.map((vector) => sliceVector(vector, first + done));
    yield createBatch(slices, Math.min(BATCH_SIZE, count - done));
  }
}
