import type { Table } from '../catalog/catalog.ts';
import { SqlError } from '../errors/sql-error.ts';
import type { FormatContext } from '../types/definition.ts';
import { definitionOf } from '../types/registry.ts';
import { clipToBytes } from '../types/utf8.ts';
import type { Value } from '../types/value.ts';
import { type Batch, rowAt } from '../vectors/batch.ts';
import { valueReader } from '../vectors/values.ts';
import { columnRows } from './encoding/column-kernel.ts';
import { countNulls } from './encoding/measure.ts';

const SHOWN_VALUE_BYTES = 64;

/** Users' text for a message, cut where PostgreSQL cuts it. */
export function abbreviate(text: string, bytes: number): string {
  const shown = clipToBytes(text, bytes);
  return shown.length < text.length ? `${shown}...` : text;
}

export function checkRowNotNull(table: Table, row: readonly Value[], context: FormatContext): void {
  const column = table.columns.find(({ notNull }, position) => notNull && row[position] === null);
  if (!column) return;
  const shown = row.map((value, position) => {
    if (value === null) return 'null';
    const text = definitionOf(table.columns[position].type).format(value, context);
    return abbreviate(text, SHOWN_VALUE_BYTES);
  });
  const subject = `null value in column "${column.name}" of relation "${table.name}"`;
  throw new SqlError('notNullViolation', `${subject} violates not-null constraint`, {
    detail: `Failing row contains (${shown.join(', ')}).`,
    schema: table.schema,
    table: table.name,
    column: column.name,
  });
}

/** Throws for the first row that has a NULL where the table allows none. */
export function checkNotNull(table: Table, batch: Batch, context: FormatContext): void {
  const { vectors, count, selection } = batch;
  const isViolated = table.columns.some(
    ({ notNull, type }, position) =>
      notNull && countNulls(columnRows(vectors[position], type, count, selection)) > 0,
  );
  if (!isViolated) return;
  const readers = table.columns.map(({ type }, position) => valueReader(vectors[position], type));
  for (let index = 0; index < count; index++) {
    const row = readers.map((read) => read(rowAt(batch, index)));
    checkRowNotNull(table, row, context);
  }
}
