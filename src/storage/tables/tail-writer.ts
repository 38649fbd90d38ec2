import type { Table } from '../../catalog/catalog.ts';
import type { Value } from '../../types/value.ts';
import { type GroupLimits, groupLimits } from '../load-limits.ts';
import type { RowId, Stamp } from '../stamps.ts';
import { areSameColumns, withoutRowId } from './columns.ts';
import { prune } from './compaction.ts';
import type { TableHost } from './host.ts';
import type { SegmentList } from './segment-list.ts';
import { Tail } from './segment.ts';

/** A tail has no zone map and cannot be evicted, so it is full long before a row group would be. */
const TAILS_IN_A_GROUP = 4;
/** A smaller tail costs a scan less than it would cost to prune. */
const SMALLEST_PRUNED_TAIL = 128;

/** Appends single rows to a table's open tail, and opens a new one when that cannot take them. */
export class TailWriter {
  /** The open tail is known to have these columns. */
  private fitting: { columns: Table['columns']; limits: GroupLimits } | undefined;

  constructor(
    private readonly host: TableHost,
    private readonly list: SegmentList,
  ) {}

  /** The identifier is above all that the table has. */
  append(table: Table, row: RowId, values: readonly Value[], created: Stamp): void {
    const { list } = this;
    const tail = this.tailWithRoom(table) ?? this.openTail(table, row);
    tail.append(row, values, created);
    list.nextRow = Math.max(list.nextRow, row + 1);
    list.countChange(1);
  }

  private tailWithRoom({ columns }: Table): Tail | undefined {
    const { list, host } = this;
    if (this.fitting?.columns !== columns) {
      const stored = list.openTail?.columns;
      if (stored && !areSameColumns(withoutRowId(stored), columns)) list.closeTail();
      this.fitting = { columns, limits: groupLimits(columns.length, host.limitBytes) };
    }
    const { limits } = this.fitting;
    if (list.openTail) this.pruneIfWorthwhile(list.openTail, limits);
    if (!list.openTail || !isFull(list.openTail, limits)) return list.openTail;
    list.closeTail();
    host.requestUpkeep?.();
    return undefined;
  }

  /**
   * A tail that is about to grow or close sheds its dead rows instead, if they are half of it. So
   * rows that are updated over and over stay in a small tail, without waiting for upkeep.
   */
  private pruneIfWorthwhile(tail: Tail, limits: GroupLimits): void {
    const { rowCount, versions } = tail;
    const mustGrow = rowCount === tail.capacity && rowCount >= SMALLEST_PRUNED_TAIL;
    if (2 * versions.removedCount < rowCount || !(mustGrow || isFull(tail, limits))) return;
    this.list.freeze(tail, this.host.horizon());
    if (2 * versions.deadCount >= rowCount) prune(this.host, this.list, tail);
  }

  private openTail({ columns }: Table, first: RowId): Tail {
    const tail = new Tail(this.list.leases, first, first, columns);
    this.list.addOpenTail(tail);
    return tail;
  }
}

function isFull({ rowCount, payloadBytes }: Tail, { rows, bytes }: GroupLimits): boolean {
  return rowCount * TAILS_IN_A_GROUP >= rows || payloadBytes * TAILS_IN_A_GROUP >= bytes;
}
