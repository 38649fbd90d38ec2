import type { Table } from '../catalog/catalog.ts';
import type { CallContext } from '../functions/declaration.ts';
import type { Expression } from '../plan/expression.ts';
import type { RowRules } from '../storage/row-rules/row-rules.ts';

export interface CopyOptions {
  readonly format: 'text' | 'csv';
  /** The delimiter, quote and escape are each one ASCII character. */
  readonly delimiter: string;
  readonly quote: string;
  readonly escape: string;
  readonly nullText: string;
  readonly header: boolean | 'match';
  /** Absent for UTF-8. */
  readonly encoding?: string;
  readonly freeze?: boolean;
  /** These three hold indexes into the copied columns, in the order of the data. */
  readonly forceQuote: readonly number[];
  readonly forceNotNull: readonly number[];
  readonly forceNull: readonly number[];
}

export interface ColumnDefault {
  readonly position: number;
  /** Of the column's type. */
  readonly expression: Expression;
}

/** How lines become rows of a table. */
export interface CopyTarget {
  readonly table: Table;
  readonly rules: RowRules;
  /** For each field of the data, the position of its column in the table. */
  readonly positions: readonly number[];
  /** For the other columns that have a default, unless the chunk brings their values. */
  readonly defaults: readonly ColumnDefault[];
  readonly options: CopyOptions;
  readonly context: CallContext;
  /** The setting `midas.kernels`, for the rules. */
  readonly kernels: boolean;
}

export const NEWLINE = 0x0a;
export const CARRIAGE_RETURN = 0x0d;
export const BACKSLASH = 0x5c;
export const PERIOD = 0x2e;

/** The letters that stand for control characters after a backslash, in the text format. */
export const CONTROL_ESCAPES = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' } as const;

/** The options that give bytes their meaning. */
export interface Dialect {
  readonly isCsv: boolean;
  readonly delimiter: number;
  readonly quote: number;
  readonly escape: number;
  readonly nullMarker: Buffer;
}

export function dialectOf({ format, delimiter, quote, escape, nullText }: CopyOptions): Dialect {
  return {
    isCsv: format === 'csv',
    delimiter: delimiter.charCodeAt(0),
    quote: quote.charCodeAt(0),
    escape: escape.charCodeAt(0),
    nullMarker: Buffer.from(nullText),
  };
}
