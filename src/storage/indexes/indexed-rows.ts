import type { Table } from '../../catalog/catalog.ts';
import type { BoundIndex } from '../../plan/bound-index.ts';
import type { TableSnapshot } from '../scan.ts';
import type { RowId, RowRange } from '../stamps.ts';

/** What an index needs of its table's store. */
export interface IndexedRows {
  /** No identifier below it is ever given out again. */
  readonly nextRow: RowId;
  /** Grows as versions become dead. */
  readonly deathCount: number;
  /** Whether no snapshot, now or later, sees the version. */
  isDead(row: RowId): boolean;
  /** Every version that is not dead. It may also give rows outside the range. */
  scanVersions(table: Table, positions: readonly number[], range?: RowRange): TableSnapshot;
}

/** How to compute keys from the table's rows. */
export interface IndexSource {
  readonly table: Table;
  readonly bound: BoundIndex;
}
