/** What is committed, and how a transaction's changes lead from one such state to the next. */
import { type Catalog, initialCatalog, type Table } from '../catalog/catalog.ts';
import type { BlockStore } from './block-store.ts';
import { concurrentChange, mergeCatalogs } from './catalog-merge.ts';
import { concatenate, contentBlocks, type Contents, NO_CONTENTS } from './contents.ts';
import { Ledger } from './ledger.ts';
import type { Garbage } from './reclaimer.ts';
import { StatisticsCache } from './statistics.ts';

export interface TableVersion {
  readonly contents: Contents;
  /** No snapshot before this one reads any of its blocks. */
  readonly since: number;
  /** ANALYZE replaces it. */
  statistics: StatisticsCache;
}

/** Immutable, so a snapshot is just a reference to one. */
export interface DatabaseState {
  /** The number of commits that led here. */
  readonly sequence: number;
  readonly catalog: Catalog;
  /** By OID. An empty table has no entry. */
  readonly tables: ReadonlyMap<number, TableVersion>;
}

export interface TableChange {
  readonly table: Table;
  /** The committed rows that TRUNCATE removed. */
  readonly truncated?: Contents;
  readonly inserted: Contents;
}

export interface Changes {
  readonly catalog?: { readonly base: Catalog; readonly changed: Catalog };
  readonly tables: ReadonlyMap<number, TableChange>;
}

/** What a statement reads. */
export interface View {
  readonly snapshot: DatabaseState;
  readonly changes: Changes;
}

export function initialState(): DatabaseState {
  return { sequence: 0, catalog: initialCatalog(), tables: new Map() };
}

export function committedContents(state: DatabaseState, tableOid: number): Contents {
  return state.tables.get(tableOid)?.contents ?? NO_CONTENTS;
}

/** The committed rows that show, and the transaction's own. */
export function partsOf({ snapshot, changes }: View, tableOid: number): [Contents, Contents] {
  const change = changes.tables.get(tableOid);
  const committed = change?.truncated ? NO_CONTENTS : committedContents(snapshot, tableOid);
  return [committed, change?.inserted ?? NO_CONTENTS];
}

/** Either gives the next state and what it makes garbage of, or throws and leaves no trace. */
export function applyChanges(
  state: DatabaseState,
  changes: Changes,
  store: BlockStore,
): { next: DatabaseState; garbage: Garbage[] } {
  const catalog = changes.catalog
    ? mergeCatalogs(changes.catalog.base, changes.catalog.changed, state.catalog)
    : state.catalog;
  const transition = new Transition(state, store);
  try {
    for (const change of changes.tables.values()) transition.apply(change, catalog);
  } catch (error) {
    transition.undo();
    throw error;
  }
  const { sequence, tables, garbage } = transition;
  for (const oid of changes.catalog ? tables.keys() : []) {
    if (!catalog.relations.has(oid)) transition.empty(oid);
  }
  return { next: { sequence, catalog, tables }, garbage };
}

class Transition {
  readonly sequence: number;
  readonly tables: Map<number, TableVersion>;
  readonly garbage: Garbage[] = [];
  private readonly ledgers: Ledger[] = [];

  constructor(
    private readonly state: DatabaseState,
    private readonly store: BlockStore,
  ) {
    this.sequence = state.sequence + 1;
    this.tables = new Map(state.tables);
  }

  apply({ table, truncated, inserted }: TableChange, catalog: Catalog): void {
    if (!catalog.relations.has(table.oid)) {
      throw concurrentChange(`Another transaction dropped table "${table.name}".`);
    }
    if (truncated && truncated !== committedContents(this.state, table.oid)) {
      throw concurrentChange(`Another transaction wrote to truncated table "${table.name}".`);
    }
    if (truncated) this.empty(table.oid);
    if (inserted.rowCount > 0) this.extend(table.oid, inserted);
  }

  empty(oid: number): void {
    const version = this.tables.get(oid);
    if (!version) return;
    const blocks = contentBlocks(version.contents);
    this.garbage.push({ since: version.since, until: this.sequence, blocks });
    this.tables.delete(oid);
  }

  undo(): void {
    for (const ledger of this.ledgers) ledger.undo();
  }

  private extend(oid: number, inserted: Contents): void {
    const previous = this.tables.get(oid);
    const ledger = new Ledger(this.store);
    this.ledgers.push(ledger);
    const contents = concatenate(previous?.contents ?? NO_CONTENTS, inserted, ledger);
    const since = previous?.since ?? this.sequence;
    const statistics = previous?.statistics.isFreshFor(contents.rowCount)
      ? previous.statistics
      : new StatisticsCache(contents.rowCount);
    this.tables.set(oid, { contents, since, statistics });
    this.garbage.push({ since, until: this.sequence, blocks: ledger.superseded });
  }
}
