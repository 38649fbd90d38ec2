/** What recovery finds on disk, from which a `Database` is built. */
import type { Catalog } from '../../catalog/catalog.ts';
import type { IndexImage } from '../indexes/index-image.ts';
import type { AttachedGroup, InsertedRow, SequenceState } from '../log/journal.ts';
import type { RowId } from '../stamps.ts';
import type { TableImage } from '../tables/table-image.ts';

export interface ReplayedGroup extends AttachedGroup {
  /** The numbers of the columns that its table had then. */
  readonly columns: readonly number[];
}

/** What the log holds for one table's storage since the checkpoint. All of it is committed. */
export interface ReplayedChanges {
  /** To be read once. By ascending identifier, with the columns of the recovered catalog. */
  readonly inserted: Iterable<InsertedRow>;
  /** By ascending first identifier. */
  readonly attached: readonly ReplayedGroup[];
  readonly deleted: readonly RowId[];
}

/** All maps are by `storageId`, and hold only what the catalog names. An entry may be absent. */
export interface Recovered {
  readonly catalog: Catalog;
  readonly tables: ReadonlyMap<number, TableImage>;
  readonly changes: ReadonlyMap<number, ReplayedChanges>;
  readonly indexes: ReadonlyMap<number, IndexImage>;
  readonly sequences: ReadonlyMap<number, SequenceState>;
}
