/**
 * 1. A transaction's changes are private until `commit`, which publishes them in one assignment.
 * 2. A statement reads one committed state and the changes that were there when it started.
 * 3. What any of its statements could read stays allocated until it has ended and nothing retains it.
 */
import { allTables, type Catalog, findTable, type Table } from '../catalog/catalog.ts';
import type { TableStatistics } from '../catalog/statistics.ts';
import { required } from '../errors/invariant.ts';
import { SqlError } from '../errors/sql-error.ts';
import type { Address } from '../memory/heap.ts';
import type { FormatContext } from '../types/definition.ts';
import type { BlockStore } from './block-store.ts';
import { concurrentChange, mergeCatalogs } from './catalog-merge.ts';
import { concatenate, contentBlocks, type Contents, NO_CONTENTS } from './contents.ts';
import type { JobRunner } from './job-runner.ts';
import type { StorageJobs } from './jobs.ts';
import type { Ledger } from './ledger.ts';
import type { Pin, Reclaimer } from './reclaimer.ts';
import { planScan, type ScanOpener } from './scan.ts';
import {
  applyChanges,
  type Changes,
  committedContents,
  type DatabaseState,
  partsOf,
  type TableChange,
  type View,
} from './state.ts';
import { TableWriter } from './table-writer.ts';
import { TransactionStatistics } from './transaction-statistics.ts';

export interface TransactionOptions {
  readonly isolation?: 'read committed' | 'repeatable read';
}

/** What all the transactions of a database share. */
export interface SharedStorage {
  state: DatabaseState;
  readonly store: BlockStore;
  readonly limitBytes: number;
  readonly reclaimer: Reclaimer;
  readonly runJob: JobRunner<StorageJobs>;
  /** Those that are open, or that have ended but are still retained. */
  readonly unfinished: Set<Transaction>;
}

const NO_CHANGES: Changes = { tables: new Map() };

export class Transaction {
  private snapshot: DatabaseState;
  private committedCatalog: Catalog;
  private changes = NO_CHANGES;
  private changesAtStart = NO_CHANGES;
  private pin: Pin | undefined;
  private hasEnded = false;
  private holds = 1;
  private onRelease: (() => void) | undefined;
  private readonly writers = new Set<TableWriter>();
  /** Its own blocks that it has no more use for, though an earlier statement may read them. */
  private readonly garbage: Address[] = [];
  private readonly ownStatistics: TransactionStatistics;

  constructor(
    private readonly shared: SharedStorage,
    private readonly options: TransactionOptions,
  ) {
    this.ownStatistics = new TransactionStatistics(shared.store.arena);
    this.snapshot = shared.state;
    this.committedCatalog = shared.state.catalog;
    shared.unfinished.add(this);
  }

  /** As in PostgreSQL, definitions are the latest at every isolation level. */
  startStatement(): void {
    this.checkOpen();
    const { state, reclaimer } = this.shared;
    const isFirst = !this.pin;
    this.pin ??= reclaimer.pin(state.sequence);
    const advances = isFirst || this.options.isolation !== 'repeatable read';
    if (this.adoptCatalog(state.catalog) && advances) {
      this.snapshot = state;
      this.pin.last = state.sequence;
    }
    this.changesAtStart = this.changes;
  }

  get catalog(): Catalog {
    return this.changes.catalog?.changed ?? this.committedCatalog;
  }

  /** `next` must have been derived from `catalog`, with no wait in between. */
  changeCatalog(next: Catalog): void {
    this.checkStarted();
    if (next === this.catalog) return;
    if (next.nextOid > this.catalog.nextOid) this.reserveOids(next.nextOid);
    const tables = new Map(this.changes.tables);
    for (const [oid, { inserted }] of tables) {
      if (next.relations.has(oid) || !this.catalog.relations.has(oid)) continue;
      this.discard(contentBlocks(inserted));
      tables.delete(oid);
    }
    this.changes = { catalog: { base: this.committedCatalog, changed: next }, tables };
  }

  /** Bound to the current statement: later ones don't change what it reads. */
  get openScan(): ScanOpener {
    this.checkStarted();
    const { catalog } = this;
    const view: View = { snapshot: this.snapshot, changes: this.changesAtStart };
    return (tableOid, positions, bounds) => {
      const { columns } = required(findTable(catalog, tableOid), 'table');
      const typeAt = (position: number) => columns[position].type;
      return planScan(partsOf(view, tableOid), typeAt, positions, bounds);
    };
  }

  /** The row count is exact. Columns must be asked for before the transaction ends. */
  statistics(tableOid: number): TableStatistics {
    this.checkStarted();
    const table = required(findTable(this.catalog, tableOid), 'table');
    return this.ownStatistics.of(table, this.latestView());
  }

  /** Makes the statistics of one table, or of all, reflect every row. */
  analyze(tableOid?: number): void {
    this.checkStarted();
    const oids =
      tableOid === undefined ? allTables(this.catalog).map(({ oid }) => oid) : [tableOid];
    for (const oid of oids) this.ownStatistics.refresh(oid, this.latestView());
  }

  /** The context formats the row in the error for a NULL that isn't allowed. */
  openWriter(table: Table, context?: FormatContext): TableWriter {
    this.checkStarted();
    const release = this.retain();
    const writer: TableWriter = new TableWriter(table, context, {
      store: this.shared.store,
      limitBytes: this.shared.limitBytes,
      runJob: this.shared.runJob,
      accept: (rows, ledger) => this.insert(table, rows, ledger),
      closed: () => {
        this.writers.delete(writer);
        release();
      },
    });
    this.writers.add(writer);
    return writer;
  }

  truncate(table: Table): void {
    this.checkStarted();
    this.discard(contentBlocks(this.changes.tables.get(table.oid)?.inserted ?? NO_CONTENTS));
    this.ownStatistics.forget(table.oid);
    const truncated = committedContents(this.shared.state, table.oid);
    this.record({ table, truncated, inserted: NO_CONTENTS });
  }

  /** Rolls back, and throws, if the changes clash with those of a transaction that came first. */
  commit(): void {
    this.checkOpen();
    try {
      if (this.changes !== NO_CHANGES) this.publish();
    } finally {
      this.rollback();
    }
  }

  /** Does nothing once the transaction has ended. */
  rollback(): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    for (const writer of this.writers) writer.abort();
    for (const { inserted } of this.changes.tables.values()) this.discard(contentBlocks(inserted));
    this.letGo();
  }

  /** Keeps what its scans read, also past its end, until the function given back is called. */
  retain(): () => void {
    this.checkOpen();
    this.holds++;
    let isHeld = true;
    return () => {
      if (isHeld) this.letGo();
      isHeld = false;
    };
  }

  /** For the database, which alone waits until an unfinished transaction has let go of memory. */
  released(): Promise<void> {
    return new Promise((resolve) => (this.onRelease = resolve));
  }

  private checkOpen(): void {
    if (this.hasEnded) throw new Error('the transaction has ended');
  }

  private checkStarted(): void {
    if (this.pin) this.checkOpen();
    else this.startStatement();
  }

  /** After a clash the transaction stays on the state it knows, and its commit will fail. */
  private adoptCatalog(latest: Catalog): boolean {
    const own = this.changes.catalog;
    try {
      if (own && own.base !== latest) {
        const changed = mergeCatalogs(own.base, own.changed, latest);
        this.changes = { ...this.changes, catalog: { base: latest, changed } };
      }
    } catch (error) {
      if (error instanceof SqlError) return false;
      throw error;
    }
    this.committedCatalog = latest;
    return true;
  }

  /** OIDs are taken for good, so that two open transactions never give out the same one. */
  private reserveOids(nextOid: number): void {
    const { state } = this.shared;
    if (state.catalog.nextOid > this.catalog.nextOid) {
      throw concurrentChange('Another transaction created an object at the same moment.');
    }
    this.shared.state = { ...state, catalog: { ...state.catalog, nextOid } };
  }

  private latestView(): View {
    return { snapshot: this.snapshot, changes: this.changes };
  }

  private insert(table: Table, rows: Contents, ledger: Ledger): void {
    const change = this.changes.tables.get(table.oid);
    const inserted = concatenate(change?.inserted ?? NO_CONTENTS, rows, ledger);
    this.discard(ledger.superseded);
    this.record({ table, truncated: change?.truncated, inserted });
  }

  private record(change: TableChange): void {
    const tables = new Map(this.changes.tables).set(change.table.oid, change);
    this.changes = { catalog: this.changes.catalog, tables };
  }

  private discard(blocks: readonly Address[]): void {
    for (const address of blocks) this.garbage.push(address);
  }

  private publish(): void {
    const { shared } = this;
    const { next, garbage } = applyChanges(shared.state, this.changes, shared.store);
    shared.state = next;
    this.changes = NO_CHANGES;
    // Its own rows are the table's now, and its retained scans may still be reading them.
    const pin = required(this.pin, 'snapshot');
    pin.last = next.sequence;
    for (const blocks of garbage) shared.reclaimer.retire(blocks);
  }

  private letGo(): void {
    if (--this.holds > 0) return;
    for (const address of this.garbage) this.shared.store.free(address);
    if (this.pin) this.shared.reclaimer.unpin(this.pin);
    this.shared.unfinished.delete(this);
    this.onRelease?.();
  }
}
