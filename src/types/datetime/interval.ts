import type { Interval } from '../value.ts';
import { BIG_DAY, BIG_HOUR, BIG_MINUTE, BIG_SECOND, type Clock, overflow } from './timeline.ts';

export const DAYS_PER_MONTH = 30;
export const ZERO_INTERVAL: Interval = { months: 0, days: 0, microseconds: 0n };

/** An interval's fields as they are shown. Each has the sign of the part that it comes from. */
export interface IntervalFields extends Clock {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export function isInt32(value: number): boolean {
  return (value | 0) === value;
}

export function isInt64(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

export function checkedInterval(months: number, days: number, microseconds: bigint): Interval {
  if (!isInt32(months) || !isInt32(days) || !isInt64(microseconds)) {
    throw overflow('interval out of range');
  }
  // Arithmetic on numbers can give -0, which no field holds.
  return { months: months | 0, days: days | 0, microseconds };
}

/** The length in microseconds by which intervals compare: months of 30 days, days of 24 hours. */
export function spanOf({ months, days, microseconds }: Interval): bigint {
  return BigInt(months * DAYS_PER_MONTH + days) * BIG_DAY + microseconds;
}

export function intervalFields({ months, days, microseconds }: Interval): IntervalFields {
  return {
    year: (months / 12) | 0,
    month: (months % 12) | 0,
    day: days,
    hour: Number(microseconds / BIG_HOUR),
    minute: Number((microseconds % BIG_HOUR) / BIG_MINUTE),
    second: Number((microseconds % BIG_MINUTE) / BIG_SECOND),
    microsecond: Number(microseconds % BIG_SECOND),
  };
}
