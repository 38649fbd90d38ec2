import type { Table } from '../catalog/catalog.ts';
import { SqlError } from '../errors/sql-error.ts';
import { abbreviate } from '../storage/row-rules/violations.ts';

const SHOWN_DATA_BYTES = 100;

export function badFormat(message: string, hint?: string): SqlError {
  return new SqlError('badCopyFileFormat', message, { hint });
}

export interface Place {
  readonly table: Table;
  readonly line: number;
  readonly column?: string;
  /** The column's field, or else the whole line. */
  readonly text?: string;
}

/** The error with its place in the data, unless it already has one. */
export function located(error: unknown, { table, line, column, text }: Place): unknown {
  if (!(error instanceof SqlError) || error.fields.where !== undefined) return error;
  let where = `COPY ${table.name}, line ${line}`;
  if (column !== undefined) where += `, column ${column}`;
  if (text !== undefined) where += `: "${abbreviate(text, SHOWN_DATA_BYTES)}"`;
  return new SqlError(error.condition, error.message, { ...error.fields, where });
}

export function at<T>(place: Place, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw located(error, place);
  }
}
