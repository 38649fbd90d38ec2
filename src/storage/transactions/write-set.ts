/** The versions that a transaction has created and deleted: to stamp, to log, or to take back. */
import type { Table } from '../../catalog/catalog.ts';
import type { Value } from '../../types/value.ts';
import type { GroupStore } from '../groups/group-store.ts';
import type { RowGroup } from '../groups/row-group.ts';
import type { AttachedGroup, InsertedRow, TableChange } from '../log/journal.ts';
import type { RowId, RowRange, Stamp } from '../stamps.ts';
import type { TableStore } from '../tables/table-store.ts';
import type { StoredTable } from './stores.ts';

/** The values of so many rows are kept for the log. It reads the others from the table. */
const MOST_KEPT_ROWS = 4096;

class StoredRow implements InsertedRow {
  constructor(
    readonly row: RowId,
    private readonly table: Table,
    private readonly store: TableStore,
  ) {}

  get values(): Value[] {
    return this.store.read(this.table, this.row);
  }
}

/** Those of one table, under one definition and between two savepoints. */
export class TableWrites {
  private readonly inserted: { readonly first: RowId; count: number }[] = [];
  private readonly kept: InsertedRow[] = [];
  private readonly groups: { readonly range: RowRange; readonly group: RowGroup }[] = [];
  private attached: AttachedGroup[] = [];
  private readonly deleted: RowId[] = [];

  constructor(
    readonly table: Table,
    readonly stored: StoredTable,
    readonly isLogged: boolean,
  ) {}

  get hasGroups(): boolean {
    return this.groups.length > 0;
  }

  /** Whether its record reads the table, and so must be written before anyone can change the rows. */
  get readsTable(): boolean {
    return this.kept.length === MOST_KEPT_ROWS;
  }

  insert(values: readonly Value[], marker: Stamp): RowId {
    const row = this.stored.rows.insert(this.table, values, marker);
    const last = this.inserted.at(-1);
    if (last && last.first + last.count === row) last.count++;
    else this.inserted.push({ first: row, count: 1 });
    if (this.isLogged && !this.readsTable) this.kept.push({ row, values });
    return row;
  }

  attach(groups: readonly RowGroup[], marker: Stamp): RowRange[] {
    const ranges = this.stored.rows.attach(this.table, groups, marker);
    groups.forEach((group, at) => this.groups.push({ range: ranges[at], group }));
    return ranges;
  }

  delete(row: RowId, marker: Stamp, successor?: RowId): void {
    this.stored.rows.delete(row, marker, successor);
    this.deleted.push(row);
  }

  /** With the commit's sequence number, or with `NEVER` to roll back. */
  stamp(stamp: Stamp): void {
    const { rows } = this.stored;
    for (const row of this.deleted) rows.stampDeleted(row, stamp);
    for (const range of this.inserted) rows.stampCreated(range, stamp);
    for (const { range } of this.groups) rows.stampCreated(range, stamp);
    this.stored.isTouched = true;
  }

  async persist(store: GroupStore): Promise<void> {
    const files = await Promise.all(this.groups.map(({ group }) => store.persist(group)));
    this.attached = files.map((file, at) => ({ first: this.groups[at].range.first, file }));
  }

  /** After `persist`, if it has groups. */
  toChange(): TableChange {
    const { table, attached, deleted } = this;
    return { table, inserted: this.readsTable ? this.allInserted() : this.kept, attached, deleted };
  }

  private allInserted(): InsertedRow[] {
    const { kept, table, stored } = this;
    const rows: InsertedRow[] = [];
    for (const { first, count } of this.inserted) {
      for (let row = first; row < first + count; row++) {
        rows.push(kept.at(rows.length) ?? new StoredRow(row, table, stored.rows));
      }
    }
    return rows;
  }
}
