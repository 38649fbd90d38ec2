import type { Field } from './sql-type.ts';

/** An exact decimal, `unscaled / 10 ** scale`. The scale is the one shown, and is never negative. */
export interface Numeric {
  readonly unscaled: bigint;
  readonly scale: number;
  /** When set, `unscaled` and `scale` are zero. */
  readonly special?: 'NaN' | 'Infinity' | '-Infinity';
}

export interface Interval {
  readonly months: number;
  readonly days: number;
  readonly microseconds: bigint;
}

export interface Dimension {
  /** The first subscript. */
  readonly lower: number;
  readonly length: number;
}

/** The last subscript varies fastest. An array with no elements has no dimensions. */
export interface ArrayDatum<T extends Datum = Datum> {
  readonly dimensions: readonly Dimension[];
  readonly elements: readonly (T | null)[];
}

/** A composite's value or an anonymous record. Values of one type share their `fields`. */
export interface RecordDatum {
  readonly fields: readonly Field[];
  readonly values: readonly Value[];
}

/**
 * One value that is not NULL, as scalar code sees it. Always plain data, so that a plan's constants
 * can be sent to a worker. The type's layout says which member it is.
 */
export type Datum =
  boolean | number | bigint | string | Uint8Array | Numeric | Interval | ArrayDatum | RecordDatum;

export type Value = Datum | null;

export function isNumeric(value: Value): value is Numeric {
  return typeof value === 'object' && value !== null && 'unscaled' in value;
}

export function isInterval(value: Value): value is Interval {
  return typeof value === 'object' && value !== null && 'microseconds' in value;
}

export function isArray(value: Value): value is ArrayDatum {
  return typeof value === 'object' && value !== null && 'dimensions' in value;
}

export function isRecord(value: Value): value is RecordDatum {
  return typeof value === 'object' && value !== null && 'fields' in value;
}
