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

/**
 * One value that is not NULL, as scalar code sees it. Always plain data, so that a plan's constants
 * can be sent to a worker. The type's layout says which member it is.
 */
export type Datum = boolean | number | bigint | string | Uint8Array | Numeric | Interval;

export type Value = Datum | null;

export function isNumeric(value: Value): value is Numeric {
  return typeof value === 'object' && value !== null && 'unscaled' in value;
}
