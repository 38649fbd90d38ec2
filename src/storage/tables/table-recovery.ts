/** Builds a table's store from a checkpoint's image and what the log has committed since. */
import type { Table } from '../../catalog/catalog.ts';
import { BIGINT } from '../../types/sql-type.ts';
import type { ReplayedChanges } from '../checkpoint/recovered.ts';
import { FROZEN, type RowId } from '../stamps.ts';
import type { StoredColumn } from './columns.ts';
import type { TableHost } from './host.ts';
import { forEachInRuns } from './row-runs.ts';
import type { SegmentList } from './segment-list.ts';
import { locateRow } from './segment-rows.ts';
import { GroupSegment } from './segment.ts';
import type { TableImage } from './table-image.ts';
import { TableStore } from './table-store.ts';
import { TailWriter } from './tail-writer.ts';

/** Tails cannot be evicted, and the log may hold more rows than memory does. */
const MOST_UNSEALED_TAILS = 4;

/** Every row is frozen. A file is read only to find a replayed row in a compacted group. */
export async function restoreTable(
  host: TableHost,
  table: Table,
  image: TableImage | undefined,
  changes: ReplayedChanges | undefined,
): Promise<TableStore> {
  const store = new TableStore(host);
  try {
    if (image) restoreImage(store, image);
    if (changes) await replay(store, table, changes);
    return store;
  } catch (error) {
    await store.dispose();
    throw error;
  }
}

function restoreImage(store: TableStore, image: TableImage): void {
  const { host, segments: list } = store;
  for (const { first, end, layout, file, hidden } of image.segments) {
    const columns = image.layouts[layout];
    const segment = new GroupSegment(list.leases, host.groups.open(file), { first, end, columns });
    list.add(segment);
    if (hidden) forEachInRuns(hidden, (offset) => segment.versions.setLive(offset, false));
    list.countChange(-segment.versions.deadCount);
    list.deathCount += segment.versions.deadCount;
  }
  list.nextRow = image.nextRow;
  if (!image.analysis) return;
  const sample = host.groups.open(image.analysis.sample);
  store.statisticsKeeper.restore({ ...image.analysis, sample });
}

async function replay(store: TableStore, table: Table, changes: ReplayedChanges): Promise<void> {
  const { host, segments: list } = store;
  const { inserted, attached } = changes;
  const captured = list.nextRow;
  const deleted = new Deletions(changes.deleted);
  const writer = new TailWriter(host, list);
  let nextGroup = 0;
  const attachBefore = (row: RowId) => {
    for (; attached[nextGroup]?.first < row; nextGroup++) {
      const { first, file, columns } = attached[nextGroup];
      const placement = { first, end: first + file.rowCount, columns: typed(columns, table) };
      list.add(new GroupSegment(list.leases, host.groups.open(file), placement));
    }
  };
  for (const { row, values } of inserted) {
    attachBefore(row);
    if (deleted.take(row)) list.deathCount++;
    else if (row < captured) setLive(list, row, true);
    else writer.append(table, row, values, FROZEN);
    list.nextRow = Math.max(list.nextRow, row + 1);
    // A tail opens only after the image's hidden rows are settled, which upkeep would drop.
    if (list.openTail?.first === row) await sealTails(store);
  }
  attachBefore(Infinity);
  for (const row of deleted.untaken()) setLive(list, row, false);
}

async function sealTails(store: TableStore): Promise<void> {
  const tails = store.segments.closed.filter(({ kind }) => kind === 'tail');
  if (tails.length >= MOST_UNSEALED_TAILS) while (await store.upkeep(undefined));
}

/** A `Set` holds too few. */
class Deletions {
  private readonly rows: Float64Array;
  private next = 0;

  constructor(rows: readonly RowId[]) {
    this.rows = Float64Array.from(rows).sort();
  }

  /** Whether the row is among them. Ask in ascending order. */
  take(row: RowId): boolean {
    while (this.rows[this.next] < row) this.next++;
    if (this.rows[this.next] !== row) return false;
    this.rows[this.next++] = NaN;
    return true;
  }

  untaken(): Float64Array {
    return this.rows.filter((row) => !Number.isNaN(row));
  }
}

/** Nothing reads a column that has been dropped since, so any type will do for it. */
function typed(numbers: readonly number[], { columns }: Table): StoredColumn[] {
  const typeOf = (number: number) => columns.find((column) => column.number === number)?.type;
  return numbers.map((number) => ({ number, type: typeOf(number) ?? BIGINT }));
}

function setLive(list: SegmentList, row: RowId, isLive: boolean): void {
  const segment = list.find(row);
  const offset = segment ? locateRow(segment, row) : -1;
  if (!segment || offset < 0) throw new Error(`the log names row ${row}, which its table lacks`);
  const { liveCount } = segment;
  segment.versions.setLive(offset, isLive);
  list.countChange(segment.liveCount - liveCount);
  if (!isLive) list.deathCount++;
}
