/** The errors for a row that breaks a rule by itself, in PostgreSQL's words. */
import type { CheckConstraint, Table } from '../../catalog/catalog.ts';
import { type ErrorFields, SqlError } from '../../errors/sql-error.ts';
import type { FormatContext } from '../../types/definition.ts';
import { definitionOf } from '../../types/registry.ts';
import type { SqlType } from '../../types/sql-type.ts';
import { clipToBytes } from '../../types/utf8.ts';
import type { Value } from '../../types/value.ts';

const SHOWN_VALUE_BYTES = 64;

export function nullViolation(
  table: Table,
  position: number,
  values: readonly Value[],
  context: FormatContext,
): SqlError {
  const column = table.columns[position].name;
  const subject = `null value in column "${column}" of relation "${table.name}"`;
  return new SqlError('notNullViolation', `${subject} violates not-null constraint`, {
    detail: failingRow(table, values, context),
    schema: table.schema,
    table: table.name,
    column,
  });
}

export function checkViolation(
  table: Table,
  { name }: Pick<CheckConstraint, 'name'>,
  values: readonly Value[],
  context: FormatContext,
): SqlError {
  const message = `new row for relation "${table.name}" violates check constraint "${name}"`;
  const detail = failingRow(table, values, context);
  return new SqlError('checkViolation', message, fieldsOf(table, name, detail));
}

export function fieldsOf(table: Table, constraint: string, detail?: string): ErrorFields {
  return { detail, schema: table.schema, table: table.name, constraint };
}

export function valueText(value: Value, type: SqlType, context: FormatContext): string {
  return value === null ? 'null' : definitionOf(type).format(value, context);
}

/** Users' text for a message, cut where PostgreSQL cuts it. */
export function abbreviate(text: string, bytes: number): string {
  const shown = clipToBytes(text, bytes);
  return shown.length < text.length ? `${shown}...` : text;
}

export function failingRow(table: Table, values: readonly Value[], context: FormatContext): string {
  const shown = table.columns.map(({ type }, position) =>
    abbreviate(valueText(values[position], type, context), SHOWN_VALUE_BYTES),
  );
  return `Failing row contains (${shown.join(', ')}).`;
}
