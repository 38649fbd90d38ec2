import type { Table } from '../../catalog/catalog.ts';
import type { Value } from '../../types/value.ts';
import type { InsertedRow } from '../log/journal.ts';
import { type FrameContents, readRow } from '../log/operations.ts';
import type { RowId } from '../stamps.ts';

interface Source {
  readonly frame: FrameContents;
  /** By number, as the table had them then. */
  readonly columns: readonly number[];
}

/**
 * The rows that the log inserts into one table. They stay in the log's bytes until they are wanted:
 * as objects, those of one large transaction could fill JavaScript's heap at every restart.
 */
export class LoggedRows {
  private readonly rows: RowId[] = [];
  private readonly offsets: number[] = [];
  private readonly sources: Source[] = [];

  add(row: RowId, frame: FrameContents, offset: number, columns: readonly number[]): void {
    const last = this.sources.at(-1);
    const isSame = last?.frame === frame && last.columns === columns;
    this.rows.push(row);
    this.offsets.push(offset);
    this.sources.push(isSame ? last : { frame, columns });
  }

  /** By ascending identifier, with the columns that the table has now. */
  *inOrder(table: Table): Generator<InsertedRow> {
    const { rows, offsets, sources } = this;
    const order = rows.map((_, index) => index).sort((left, right) => rows[left] - rows[right]);
    for (const index of order) {
      const { frame, columns } = sources[index];
      yield { row: rows[index], values: fitted(readRow(frame, offsets[index]), columns, table) };
    }
  }
}

/** Columns may have been added or dropped since the row was logged. */
function fitted(values: Value[], numbers: readonly number[], { columns }: Table): Value[] {
  return columns.map(({ number, missingValue = null }, position) => {
    const source = numbers[position] === number ? position : numbers.indexOf(number);
    return source < 0 ? missingValue : values[source];
  });
}
