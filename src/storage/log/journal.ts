/** What a database asks of its log. A database in memory has none, and builds no records. */
import type { Catalog, Table } from '../../catalog/catalog.ts';
import type { Value } from '../../types/value.ts';
import type { GroupFile } from '../groups/group-store.ts';
import type { RowId } from '../stamps.ts';

export interface InsertedRow {
  readonly row: RowId;
  /** One for each of the table's columns, by position. */
  readonly values: readonly Value[];
}

export interface AttachedGroup {
  /** The identifier of its first row. */
  readonly first: RowId;
  /** From `GroupStore.persist`, and so already synced. */
  readonly file: GroupFile;
}

/** A table that was altered between two writes has one of these for each definition. */
export interface TableChange {
  /** As it was when the rows were written. Changes to temporary tables are left out of the log. */
  readonly table: Table;
  readonly inserted: readonly InsertedRow[];
  readonly attached: readonly AttachedGroup[];
  /** May name rows of this same record. */
  readonly deleted: readonly RowId[];
}

export interface CommitRecord {
  /** The log takes the objects that are not identical in the two, and none that is temporary. */
  readonly catalog?: { readonly before: Catalog; readonly after: Catalog };
  readonly tables: readonly TableChange[];
}

/** Where a sequence goes on after a restart. */
export interface SequenceState {
  readonly value: bigint;
  readonly isCalled: boolean;
}

export interface Journal {
  /**
   * Logs the record and calls `publish`: once it is on disk, or sooner if not `synchronous`, but
   * always in the order of the calls to `commit`. A rejection means that `publish` was not called.
   * A record with nothing to log writes nothing, and waits for what was logged before it, which is
   * how a transaction that only advanced a sequence commits.
   */
  commit(
    record: CommitRecord,
    options: { readonly synchronous: boolean },
    publish: () => void,
  ): Promise<void>;

  /** Doesn't wait: the state is on disk with the next commit. Not for temporary sequences. */
  advanceSequence(storageId: number, state: SequenceState): void;

  /** Whether a sequence's advance is not yet on disk, so that its values may not be promised. */
  readonly hasUnsyncedSequences: boolean;

  /** Throws, once the log has failed, the error that every further commit would get. */
  checkWritable(): void;
}
