/**
 * 1. Its changes carry its marker until it commits, so nobody else sees them, and whoever would
 *    change the same rows waits.
 * 2. A statement reads one snapshot, and what the transaction's earlier commands wrote.
 * 3. Its locks go last: by then its changes are all visible, or all undone.
 * 4. Once its record is with the log, only the log decides how it ends.
 */
import { type Catalog, findTable, type Index, type Table } from '../catalog/catalog.ts';
import type { TableStatistics } from '../catalog/statistics.ts';
import { required } from '../errors/invariant.ts';
import { SqlError } from '../errors/sql-error.ts';
import type { Value } from '../types/value.ts';
import type { RowGroup } from './groups/row-group.ts';
import type { IndexStore } from './indexes/index-store.ts';
import { Locker } from './locks/locker.ts';
import type { RowLockMode, TableLockMode, WaitPolicy } from './locks/modes.ts';
import type { MaybePromise } from './maybe-promise.ts';
import type { ScanOpener } from './scan.ts';
import type { RowId, RowRange } from './stamps.ts';
import type { TableStore } from './tables/table-store.ts';

export type Isolation = 'read committed' | 'repeatable read' | 'serializable';

export type RowLockResult =
  /** `changed`: `row` is a newer version than the one asked for, whose conditions need a re-check. */
  | { readonly outcome: 'locked'; readonly row: RowId; readonly changed: boolean }
  | { readonly outcome: 'deleted' | 'skipped' | 'changed-by-this-command' };

export declare class Transaction {
  usedSequence: boolean;
  readonly locker: Locker;
  readonly isolation: Isolation;
  readonly catalog: Catalog;
  startStatement(): void;
  /** Later reads see the writes so far. Other transactions' commits stay as they were. */
  advanceCommand(): void;
  /** Makes the stores of new tables and indexes. The session has reserved the OIDs. */
  changeCatalog(next: Catalog): void;
  /** A promise means that it waited. Fails with 55P03 under `nowait`. */
  lockTable(oid: number, mode: TableLockMode, policy?: 'wait' | 'nowait'): MaybePromise<void>;
  readonly openScan: ScanOpener;
  /** Reads all that is committed by now, and all own changes. */
  readonly openLatestScan: ScanOpener;
  statistics(tableOid: number): TableStatistics;
  tableStore(table: Table): TableStore;
  indexStore(index: Index): IndexStore;
  buildIndex(index: Index): Promise<void>;
  insertRow(table: Table, values: readonly Value[]): RowId;
  updateRow(table: Table, row: RowId, values: readonly Value[]): RowId;
  deleteRow(table: Table, row: RowId): void;
  readRow(table: Table, row: RowId): Value[];
  attachGroups(table: Table, groups: readonly RowGroup[]): MaybePromise<RowRange[]>;
  lockRow(table: Table, row: RowId, mode: RowLockMode, policy: WaitPolicy): MaybePromise<RowLockResult>;
  /** `update` if the two differ in a column that a foreign key could refer to. */
  updateLockMode(table: Table, old: readonly Value[], values: readonly Value[]): RowLockMode;
  /** Synchronous when nothing is in doubt. After a wait, ask again before inserting. */
  findLive(index: Index, key: readonly Value[], except?: RowId): MaybePromise<RowId[]>;
  /** Never waits: the versions with this key in the statement's snapshot, or committed by now; own changes count in both. */
  findRows(index: Index, key: readonly Value[], view: 'snapshot' | 'latest'): RowId[];
  versionState(table: Table, row: RowId): 'live' | 'dead' | 'in-doubt';
  isVisible(table: Table, row: RowId): boolean;
  onRollback(undo: () => void): void;
  /** Keeps what the statement's scans read until the function given back is called. */
  retain(): () => void;
  commit(): Promise<void>;
  rollback(): void;
}
