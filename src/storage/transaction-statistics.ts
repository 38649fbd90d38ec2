import type { Table } from '../catalog/catalog.ts';
import type { TableStatistics } from '../catalog/statistics.ts';
import type { Arena } from '../memory/arena.ts';
import type { Contents } from './contents.ts';
import { partsOf, type View } from './state.ts';
import { StatisticsCache } from './statistics.ts';

/** Statistics as one transaction sees them: everyone's, unless its own rows sway them. */
export class TransactionStatistics {
  /** By OID, each with the committed rows that the transaction's own were counted on top of. */
  private readonly own = new Map<number, { committed: Contents; cache: StatisticsCache }>();

  constructor(private readonly arena: Arena) {}

  of({ oid, columns }: Table, view: View): TableStatistics {
    const [committed, inserted] = partsOf(view, oid);
    const rowCount = committed.rowCount + inserted.rowCount;
    const common = committed.rowCount > 0 && view.snapshot.tables.get(oid)?.statistics;
    const usesCommon = common && !this.own.has(oid) && common.isFreshFor(rowCount);
    const cache = usesCommon ? common : this.ownCache(oid, committed, rowCount);
    const parts = usesCommon ? [committed] : [committed, inserted];
    return {
      rowCount,
      version: cache.version,
      column: (position) => cache.column(parts, position, columns[position].type, this.arena),
    };
  }

  refresh(oid: number, view: View): void {
    const version = view.snapshot.tables.get(oid);
    if (version) version.statistics = new StatisticsCache(version.contents.rowCount);
    this.forget(oid);
    const [committed, { rowCount }] = partsOf(view, oid);
    if (rowCount > 0) this.ownCache(oid, committed, committed.rowCount + rowCount);
  }

  forget(oid: number): void {
    this.own.delete(oid);
  }

  private ownCache(oid: number, committed: Contents, rowCount: number): StatisticsCache {
    const kept = this.own.get(oid);
    if (kept?.committed === committed && kept.cache.isFreshFor(rowCount)) return kept.cache;
    const cache = new StatisticsCache(rowCount);
    this.own.set(oid, { committed, cache });
    return cache;
  }
}
