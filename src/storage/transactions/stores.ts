import {
  type Catalog,
  findTable,
  type Index,
  type Relation,
  type Table,
} from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { IndexStore } from '../indexes/index-store.ts';
import { type IndexBinder, type KeyMaker, keyMakers } from '../indexes/key-maker.ts';
import { RowLocks } from '../locks/row-locks.ts';
import type { SequenceStore } from '../sequences.ts';
import type { TableHost } from '../tables/host.ts';
import { TableStore } from '../tables/table-store.ts';

export interface StoredTable {
  readonly rows: TableStore;
  readonly locks: RowLocks;
  /** Also those that are not yet committed. */
  readonly indexes: Set<IndexStore>;
  /** It was written since upkeep last looked at it. */
  isTouched: boolean;
}

export interface StoredIndex {
  readonly entries: IndexStore;
  readonly keyMaker: (catalog: Catalog) => KeyMaker;
  readonly table: StoredTable;
}

/** What lies behind the relations of the committed catalog and of every transaction's own. */
export class Stores {
  /** By `storageId`. */
  readonly tables = new Map<number, StoredTable>();
  private readonly indexes = new Map<number, StoredIndex>();
  private readonly disposals = new Set<Promise<unknown>>();

  constructor(
    readonly host: TableHost,
    private readonly sequences: SequenceStore,
    private readonly bindIndex: IndexBinder,
  ) {}

  table({ storageId, name }: Table): StoredTable {
    return this.tables.get(storageId) ?? required<StoredTable>(undefined, `storage of ${name}`);
  }

  index({ storageId, name }: Index): StoredIndex {
    return this.indexes.get(storageId) ?? required<StoredIndex>(undefined, `storage of ${name}`);
  }

  has({ kind, storageId }: Table | Index): boolean {
    return (kind === 'table' ? this.tables : this.indexes).has(storageId);
  }

  addTable({ storageId }: Table, rows = new TableStore(this.host)): void {
    const indexes = new Set<IndexStore>();
    this.tables.set(storageId, { rows, locks: new RowLocks(), indexes, isTouched: true });
  }

  addIndex(index: Index, catalog: Catalog): StoredIndex {
    const table = this.table(required(findTable(catalog, index.table), 'table'));
    const entries = new IndexStore(this.host, index, table.rows);
    const stored = { entries, keyMaker: keyMakers(index.oid, this.bindIndex), table };
    table.indexes.add(entries);
    this.indexes.set(index.storageId, stored);
    return stored;
  }

  /** What the running statements read stays until they end. A second drop does nothing. */
  drop(relation: Relation): void {
    if (relation.kind === 'sequence') this.sequences.forget(relation.storageId);
    if (relation.kind === 'index') this.dropIndex(relation.storageId);
    if (relation.kind === 'table') this.dropTable(relation.storageId);
  }

  async close(): Promise<void> {
    for (const storageId of this.indexes.keys()) this.dropIndex(storageId);
    for (const storageId of this.tables.keys()) this.dropTable(storageId);
    await Promise.all(this.disposals);
  }

  private dropIndex(storageId: number): void {
    const stored = this.indexes.get(storageId);
    if (!stored) return;
    this.indexes.delete(storageId);
    stored.table.indexes.delete(stored.entries);
    this.track(stored.entries.dispose());
  }

  private dropTable(storageId: number): void {
    const stored = this.tables.get(storageId);
    this.tables.delete(storageId);
    if (stored) this.track(stored.rows.dispose());
  }

  private track(disposal: Promise<void>): void {
    const tracked = disposal.finally(() => this.disposals.delete(tracked));
    this.disposals.add(tracked);
  }
}
