/**
 * The versions of one table's rows, on the main thread. It knows stamps, but no transactions or
 * locks. Callers pass the table as they know it: each segment keeps the columns it was written with.
 */
import type { Table } from '../../catalog/catalog.ts';
import type { TableStatistics } from '../../catalog/statistics.ts';
import type { Value } from '../../types/value.ts';
import type { RowGroup } from '../groups/row-group.ts';
import type { ColumnBound, TableSnapshot } from '../scan.ts';
import {
  isMarker,
  isVisible,
  NEVER,
  type RowId,
  type RowRange,
  type Snapshot,
  type Stamp,
  type Version,
} from '../stamps.ts';
import { StatisticsKeeper } from '../statistics/keeper.ts';
import { storedColumns, wantedColumn, wantedColumns } from './columns.ts';
import type { TableHost } from './host.ts';
import { type Leaseholder, Leases } from './leases.ts';
import type { Effort } from './rewrite-policy.ts';
import type { RowSource } from './row-fetcher.ts';
import { mayMatch, ScanPlan } from './scan-plan.ts';
import { SegmentList } from './segment-list.ts';
import { locateRow, offsetFrom, readValue } from './segment-rows.ts';
import { GONE } from './segment-versions.ts';
import { GroupSegment, type Segment } from './segment.ts';
import { TailWriter } from './tail-writer.ts';
import { Upkeep } from './upkeep.ts';
import { survivorsOf, viewpointOf } from './visibility.ts';

export type { Effort };

export class TableStore {
  /** These two are open to `table-image.ts` and `table-recovery.ts`. */
  readonly segments: SegmentList;
  readonly statisticsKeeper: StatisticsKeeper;
  private readonly tailWriter: TailWriter;
  private readonly steps: Upkeep;

  constructor(readonly host: TableHost) {
    const segments = (this.segments = new SegmentList(new Leases(host)));
    this.tailWriter = new TailWriter(host, segments);
    this.statisticsKeeper = new StatisticsKeeper(host, segments);
    this.steps = new Upkeep(host, segments, this.statisticsKeeper);
  }

  /** Above every identifier that was ever given out, also before a restart's checkpoint. */
  get nextRow(): RowId {
    return this.segments.nextRow;
  }

  /** For planning. Inserts count at once, and deletions when they commit. */
  get rowCount(): number {
    return this.segments.liveCount;
  }

  /** Grows as versions are found to be dead. */
  get deathCount(): number {
    return this.segments.deathCount;
  }

  /** If this or `delete` runs out of memory, it has changed nothing. */
  insert(table: Table, values: readonly Value[], created: Stamp): RowId {
    const row = this.nextRow;
    this.tailWriter.append(table, row, values, created);
    return row;
  }

  /** Takes the groups over, and gives a range for each. None is rewritten until it is committed. */
  attach(table: Table, groups: readonly RowGroup[], created: Stamp): RowRange[] {
    const columns = storedColumns(table.columns);
    return groups.map((group) => {
      const [first, count] = [this.nextRow, group.rowCount];
      const placement = { first, end: first + count, columns };
      this.segments.add(new GroupSegment(this.segments.leases, group, placement, created));
      return { first, count };
    });
  }

  /** Nobody else may have deleted the row. `successor` is the version that an update made of it. */
  delete(row: RowId, deleted: Stamp, successor?: RowId): void {
    const { segment, offset } = this.placeOf(row);
    if (segment.kind === 'group') segment.pinIdentifiers();
    segment.versions.setDeleted(offset, deleted, successor);
    if (isMarker(deleted)) this.steps.unsettle();
    else this.segments.countChange(-1);
  }

  /**
   * Replaces the rows' marker with a commit's sequence number, or with `NEVER` to roll back. A range
   * takes in an attached group whole or not at all. It allocates nothing.
   */
  stampCreated({ first, count }: RowRange, stamp: Stamp): void {
    for (const segment of this.segments.overlapping(first, first + count)) {
      const { versions, liveCount } = segment;
      if (versions.isRecentLoad) versions.setAllCreated(stamp, segment.rowCount);
      else {
        const end = offsetFrom(segment, first + count);
        for (let at = offsetFrom(segment, first); at < end; at++) versions.setCreated(at, stamp);
      }
      this.segments.countChange(segment.liveCount - liveCount);
    }
  }

  /** Like `stampCreated`. A rollback also forgets the successor. */
  stampDeleted(row: RowId, stamp: Stamp): void {
    const { segment, offset } = this.placeOf(row);
    segment.versions.endDeletion(offset, stamp);
    if (stamp !== NEVER) this.segments.countChange(-1);
  }

  /** A row that no snapshot sees may give `GONE`, and one that all see may give `FROZEN`. */
  version(row: RowId): Version {
    const segment = this.segments.find(row);
    const offset = segment ? locateRow(segment, row) : -1;
    return segment && offset >= 0 ? segment.versions.version(offset) : GONE;
  }

  /** Kept as long as some snapshot may see the row. */
  successor(row: RowId): RowId | undefined {
    const segment = this.segments.find(row);
    const offset = segment ? locateRow(segment, row) : -1;
    return offset >= 0 ? segment?.versions.successor(offset) : undefined;
  }

  isVisible(row: RowId, snapshot: Snapshot): boolean {
    return isVisible(this.version(row), snapshot);
  }

  /** No snapshot sees it, now or later. */
  isDead(row: RowId, horizon?: Stamp): boolean {
    const { created, deleted } = this.version(row);
    if (created === NEVER) return true;
    return deleted !== NEVER && deleted <= (horizon ?? this.host.horizon());
  }

  /** The row must not be dead. */
  read(table: Table, row: RowId): Value[] {
    const { segment, offset } = this.placeOf(row);
    return table.columns.map((column) => readValue(segment, offset, column));
  }

  readColumns(table: Table, row: RowId, positions: readonly number[]): Value[] {
    const { segment, offset } = this.placeOf(row);
    return positions.map((position) => readValue(segment, offset, table.columns[position]));
  }

  /** Valid until the holder ends, or without one, until all statements now running have. */
  scan(
    table: Table,
    positions: readonly number[],
    bounds: readonly ColumnBound[],
    snapshot: Snapshot,
    holder?: Leaseholder,
  ): TableSnapshot {
    this.segments.leases.grant(holder);
    const plan = new ScanPlan(wantedColumns(table, positions), viewpointOf(snapshot));
    const limits = bounds.map(({ position, low, high }) => {
      return { column: wantedColumn(table, position), low, high };
    });
    for (const segment of this.segments.all) {
      if (limits.every((bound) => mayMatch(segment, bound))) plan.add(segment.view());
    }
    return plan.finish();
  }

  /** Every version in the range that is not dead, committed or not, for building an index. */
  scanVersions(
    table: Table,
    positions: readonly number[],
    { first, count }: RowRange = { first: 0, count: this.nextRow },
  ): TableSnapshot {
    this.segments.leases.grant();
    const plan = new ScanPlan(wantedColumns(table, positions), survivorsOf(this.host.horizon()));
    for (const segment of this.segments.overlapping(first, first + count)) {
      plan.add(segment.view(), offsetFrom(segment, first), offsetFrom(segment, first + count));
    }
    return plan.finish();
  }

  /** For a `RowFetcher`. Valid as long as a scan. */
  openRows(
    table: Table,
    positions: readonly number[],
    snapshot: Snapshot,
    holder?: Leaseholder,
  ): RowSource {
    this.segments.leases.grant(holder);
    const { closedViews: closed, openTail } = this.segments;
    const columns = wantedColumns(table, positions);
    return { columns, viewpoint: viewpointOf(snapshot), closed, tail: openTail?.view() };
  }

  statistics(table: Table): TableStatistics {
    return this.statisticsKeeper.of(table);
  }

  analyze(table: Table): Promise<void> {
    return this.steps.analyze(table);
  }

  /** False once a round of upkeep has left nothing to do, until the next change. */
  get wantsUpkeep(): boolean {
    return this.steps.isWanted;
  }

  /**
   * One step of upkeep. True if another may have work at once. `committed` is the table's committed
   * definition, if it has one: the columns that it has dropped may be left behind.
   */
  upkeep(committed: Table | undefined, effort: Effort = 'routine'): Promise<boolean> {
    return this.steps.step(committed, effort);
  }

  /** Backpressure for a long write, which would otherwise fill memory faster than upkeep seals. */
  catchUp(): Promise<unknown> | undefined {
    return this.steps.catchUp();
  }

  /** Retires all memory and files: at once, unless a step of upkeep must end first. */
  async dispose(): Promise<void> {
    const running = this.steps.stop();
    if (running) await running;
    this.segments.clear();
    this.statisticsKeeper.reset();
  }

  private placeOf(row: RowId): { segment: Segment; offset: number } {
    const segment = this.segments.find(row);
    const offset = segment ? locateRow(segment, row) : -1;
    if (!segment || offset < 0) throw new Error(`the table has no row ${row}`);
    return { segment, offset };
  }
}
