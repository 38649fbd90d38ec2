/** The part of a transaction that reads and writes rows. */
import {
  type Catalog,
  findIndex,
  findTable,
  type Index,
  type Table,
} from '../../catalog/catalog.ts';
import type { TableStatistics } from '../../catalog/statistics.ts';
import { required } from '../../errors/invariant.ts';
import type { Value } from '../../types/value.ts';
import type { RowGroup } from '../groups/row-group.ts';
import { keySatisfies } from '../indexes/conditions.ts';
import type { IndexScanOpener } from '../indexes/index-scan.ts';
import type { IndexStore } from '../indexes/index-store.ts';
import type { Locker } from '../locks/locker.ts';
import type { RowLockMode, WaitPolicy } from '../locks/modes.ts';
import type { MaybePromise } from '../maybe-promise.ts';
import type { ScanOpener } from '../scan.ts';
import type { SequenceStore } from '../sequences.ts';
import { NEVER, type RowId, type RowRange, type Snapshot, type Stamp } from '../stamps.ts';
import type { TableHost } from '../tables/host.ts';
import type { TableStore } from '../tables/table-store.ts';
import { CatalogView } from './catalog-view.ts';
import { RowLocking, type RowLockResult } from './row-locking.ts';
import type { SerialTracker } from './serial-tracker.ts';
import type { Shared } from './shared.ts';
import type { StoredIndex } from './stores.ts';
import { UndoLog } from './undo-log.ts';
import { View } from './view.ts';
import { TableWrites } from './write-set.ts';

export type Isolation = 'read committed' | 'repeatable read' | 'serializable';

export abstract class RowAccess {
  abstract readonly isolation: Isolation;
  protected readonly undo = new UndoLog();
  protected readonly view: View;
  protected readonly definitions: CatalogView;
  protected readonly rowLocking: RowLocking;
  protected readonly writes: TableWrites[] = [];
  /** Those before it belong to earlier savepoints. */
  protected firstOpenWrites = 0;
  protected serial: SerialTracker | undefined;

  constructor(
    protected readonly shared: Shared,
    readonly locker: Locker,
  ) {
    this.view = new View(shared.timeline, shared.slots.claim(locker));
    this.definitions = new CatalogView(shared.commits.catalog, shared.stores, this.undo);
    this.rowLocking = new RowLocking(shared, locker, this.view, this.definitions, this.undo);
  }

  protected abstract checkRunning(): void;

  get catalog(): Catalog {
    return this.definitions.current;
  }

  get host(): TableHost {
    return this.shared.stores.host;
  }

  get sequences(): SequenceStore {
    return this.shared.sequences;
  }

  tableStore(table: Table): TableStore {
    return this.shared.stores.table(table).rows;
  }

  indexStore(index: Index): IndexStore {
    return this.shared.stores.index(index).entries;
  }

  statistics(tableOid: number): TableStatistics {
    const table = this.tableOf(tableOid);
    return this.tableStore(table).statistics(table);
  }

  readonly openScan: ScanOpener = (tableOid, positions, bounds) => {
    const table = this.tableOf(tableOid);
    this.serial?.readRows(table, bounds);
    return this.tableStore(table).scan(
      table,
      positions,
      bounds,
      this.view.snapshot,
      this.view.reader,
    );
  };

  /** Reads all that is committed by now, and all own changes. */
  readonly openLatestScan: ScanOpener = (tableOid, positions, bounds) => {
    const table = this.tableOf(tableOid);
    this.serial?.readRows(table, bounds);
    return this.tableStore(table).scan(
      table,
      positions,
      bounds,
      this.view.latest,
      this.view.reader,
    );
  };

  readonly openIndexScan: IndexScanOpener = (request) =>
    this.scanIndex(request, this.view.snapshot);

  readonly openLatestIndexScan: IndexScanOpener = (request) =>
    this.scanIndex(request, this.view.latest);

  readRow(table: Table, row: RowId): Value[] {
    return this.tableStore(table).read(table, row);
  }

  /** In the statement's snapshot, with all own changes. */
  isVisible(table: Table, row: RowId): boolean {
    return this.tableStore(table).isVisible(row, this.view.snapshotAndOwn);
  }

  /** Follows a row's updates to the version that the statement sees, or else to the last. */
  versionSeen(table: Table, row: RowId): RowId {
    const rows = this.tableStore(table);
    for (let version = row; ;) {
      const successor = rows.successor(version);
      if (successor === undefined || rows.isVisible(version, this.view.snapshot)) return version;
      version = successor;
    }
  }

  /** Or by a routine that it called. */
  isWrittenByThisCommand(table: Table, row: RowId): boolean {
    const { created } = this.tableStore(table).version(row);
    return this.view.isOwn(created) && created >= this.view.marker;
  }

  /** For a row that the transaction has changed: whether a routine that this command called did. */
  isChangedByLaterCommand(table: Table, row: RowId): boolean {
    const { deleted } = this.tableStore(table).version(row);
    return this.view.isOwn(deleted) && deleted > this.view.marker;
  }

  /** As of now, whatever the snapshot. It is in doubt while another transaction is changing it. */
  versionState(table: Table, row: RowId): 'live' | 'dead' | 'in-doubt' {
    return this.stateOf(this.tableStore(table), row);
  }

  /** Undefined for a row outside a partial index. */
  keyOf(index: Index, values: readonly Value[]): Value[] | undefined {
    return this.shared.stores.index(index).keyMaker(this.catalog).keyOf(values);
  }

  /**
   * Never waits: the versions whose keys begin so, in the statement's snapshot or committed by now.
   * Own changes count in both.
   */
  findRows(index: Index, key: readonly Value[], view: 'snapshot' | 'latest'): RowId[] {
    const stored = this.shared.stores.index(index);
    const snapshot = view === 'latest' ? this.view.latest : this.view.snapshotAndOwn;
    this.noteKeyRead(stored, key);
    return stored.entries.find(key).filter((row) => stored.table.rows.isVisible(row, snapshot));
  }

  /** Synchronous when nothing is in doubt. After a wait, ask again before inserting. */
  findLive(index: Index, key: readonly Value[], except?: RowId): MaybePromise<RowId[]> {
    const stored = this.shared.stores.index(index);
    const { rows } = stored.table;
    const live = [];
    for (const row of stored.entries.find(key)) {
      const state = row === except ? 'dead' : this.stateOf(rows, row);
      if (state === 'live') live.push(row);
      if (state !== 'in-doubt') continue;
      const { created, deleted } = rows.version(row);
      const owner = this.shared.slots.ownerOf(this.view.isInDoubt(created) ? created : deleted);
      return this.locker.awaitTransaction([owner]).then(() => this.findLive(index, key, except));
    }
    if (this.serial && live.length > 0) this.noteKeyTaken(stored, key, live[0]);
    return live;
  }

  /** Above READ COMMITTED, a row that changed since the snapshot is a serialization failure. */
  lockRow(
    table: Table,
    row: RowId,
    mode: RowLockMode,
    policy: WaitPolicy,
  ): MaybePromise<RowLockResult> {
    const followsUpdates = this.isolation === 'read committed';
    return this.rowLocking.lock({ table, row, mode, policy, followsUpdates });
  }

  /** `update` if the two differ in a column that a foreign key could refer to. */
  updateLockMode(table: Table, old: readonly Value[], values: readonly Value[]): RowLockMode {
    return this.rowLocking.modeOfUpdate(table, old, values);
  }

  /** Also enters it in the table's indexes, unchecked. The values must not change afterwards. */
  insertRow(table: Table, values: readonly Value[]): RowId {
    const row = this.writesOf(table).insert(values, this.view.marker);
    for (const oid of table.indexes) {
      const { entries, keyMaker } = this.storedIndex(oid);
      const key = keyMaker(this.catalog).keyOf(values);
      if (key) entries.insert(key, row);
    }
    this.serial?.write(table, () => values);
    return row;
  }

  /** The row must be locked. Gives its new version. */
  updateRow(table: Table, row: RowId, values: readonly Value[]): RowId {
    const successor = this.insertRow(table, values);
    this.endVersion(table, row, successor);
    return successor;
  }

  /** The row must be locked. */
  deleteRow(table: Table, row: RowId): void {
    this.endVersion(table, row);
  }

  /** Takes the groups over, and enters their rows in the table's indexes, unchecked. */
  attachGroups(table: Table, groups: readonly RowGroup[]): MaybePromise<RowRange[]> {
    let ranges: RowRange[];
    try {
      this.serial?.write(table);
      ranges = this.writesOf(table).attach(groups, this.view.marker);
    } catch (error) {
      for (const group of groups) this.host.groups.release(group);
      throw error;
    }
    return table.indexes.length === 0 ? ranges : this.indexRanges(table, ranges);
  }

  /** A long write calls this now and then, and so waits while its full tails are being sealed. */
  async catchUp(): Promise<void> {
    for (const { stored } of this.writes.slice(this.firstOpenWrites)) await stored.rows.catchUp();
  }

  buildIndex(index: Index): Promise<void> {
    const { entries, keyMaker } = this.shared.stores.index(index);
    return entries.build(keyMaker(this.catalog), this.checkInterrupts);
  }

  private readonly checkInterrupts = (): void => this.locker.checkInterrupts();

  private async indexRanges(table: Table, ranges: RowRange[]): Promise<RowRange[]> {
    for (const oid of table.indexes) {
      const { entries, keyMaker } = this.storedIndex(oid);
      await entries.addRows(keyMaker(this.catalog), ranges, this.checkInterrupts);
    }
    return ranges;
  }

  private scanIndex(request: Parameters<IndexScanOpener>[0], snapshot: Snapshot) {
    const table = this.tableOf(request.tableOid);
    const { entries, keyMaker } = this.storedIndex(request.indexOid);
    if (this.serial) {
      const conditions = request.conditions();
      const isWanted = (key: readonly Value[]) =>
        !conditions || keySatisfies(key, conditions, entries.order);
      this.serial.readKeys(keyMaker(this.catalog), isWanted);
    }
    const rows = this.tableStore(table).openRows(
      table,
      request.positions,
      snapshot,
      this.view.reader,
    );
    return { entries: entries.scan(), rows };
  }

  private stateOf(rows: TableStore, row: RowId): 'live' | 'dead' | 'in-doubt' {
    const { created, deleted } = rows.version(row);
    const isSettled = (stamp: Stamp) => stamp !== NEVER && !this.view.isInDoubt(stamp);
    if (created === NEVER || isSettled(deleted)) return 'dead';
    return isSettled(created) && deleted === NEVER ? 'live' : 'in-doubt';
  }

  private endVersion(table: Table, row: RowId, successor?: RowId): void {
    const writes = this.writesOf(table);
    if (writes.stored.rows.version(row).deleted !== NEVER) throw new Error('the row is not locked');
    writes.delete(row, this.view.marker, successor);
    this.rowLocking.noteWrite(writes.stored, row, successor);
    this.serial?.write(table, () => this.readRow(table, row));
  }

  private writesOf(table: Table): TableWrites {
    const { writes, shared } = this;
    for (let at = writes.length - 1; at >= this.firstOpenWrites; at--) {
      if (writes[at].table === table) return writes[at];
    }
    this.checkRunning();
    const journal = table.temporary ? undefined : shared.commits.journal;
    journal?.checkWritable();
    const opened = new TableWrites(table, shared.stores.table(table), journal !== undefined);
    writes.push(opened);
    this.undo.onRollback(() => shared.fuse.guard(() => writes.pop()?.stamp(NEVER)));
    return opened;
  }

  private noteKeyRead({ entries, keyMaker }: StoredIndex, key: readonly Value[]): void {
    this.serial?.readKeys(keyMaker(this.catalog), (it) => entries.order.compareKeys(it, key) === 0);
  }

  /**
   * To learn that a key is taken is to read it. If the snapshot shows it free, the attempt counts as
   * a write, so that one who looked first gets a serialization failure, and not a duplicate key.
   */
  private noteKeyTaken(stored: StoredIndex, key: readonly Value[], row: RowId): void {
    const { table } = stored.keyMaker(this.catalog);
    if (this.isVisible(table, row)) this.noteKeyRead(stored, key);
    else this.serial?.write(table, () => this.readRow(table, row));
  }

  private tableOf(oid: number): Table {
    return required(findTable(this.catalog, oid), 'table');
  }

  private storedIndex(oid: number): StoredIndex {
    return this.shared.stores.index(required(findIndex(this.catalog, oid), 'index'));
  }
}
