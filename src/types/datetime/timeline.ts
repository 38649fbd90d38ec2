/** How dates and timestamps are held: their units, ranges and infinities. */
import { SqlError } from '../../errors/sql-error.ts';
import { dayNumber, JULIAN_DAY_OF_EPOCH } from './calendar.ts';

/** Lengths in microseconds. Within a day these are exact as numbers. */
export const SECOND = 1_000_000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const BIG_SECOND = BigInt(SECOND);
export const BIG_MINUTE = BigInt(MINUTE);
export const BIG_HOUR = BigInt(HOUR);
export const BIG_DAY = BigInt(DAY);
export const SECONDS_PER_DAY = 86_400;

export const DATE_INFINITY = 2 ** 31 - 1;
export const DATE_MINUS_INFINITY = -(2 ** 31);
export const TIMESTAMP_INFINITY = 2n ** 63n - 1n;
export const TIMESTAMP_MINUS_INFINITY = -(2n ** 63n);

const FIRST_DAY = -JULIAN_DAY_OF_EPOCH;
const END_OF_DATES = dayNumber(5_874_898, 1, 1);
const FIRST_TIMESTAMP = BigInt(FIRST_DAY) * BIG_DAY;
export const END_OF_TIMESTAMPS = BigInt(dayNumber(294_277, 1, 1)) * BIG_DAY;

export interface Clock {
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly microsecond: number;
}

export function overflow(message: string): SqlError {
  return new SqlError('datetimeFieldOverflow', message);
}

export function isFiniteDate(days: number): boolean {
  return days !== DATE_INFINITY && days !== DATE_MINUS_INFINITY;
}

export function isFiniteTimestamp(timestamp: bigint): boolean {
  return timestamp !== TIMESTAMP_INFINITY && timestamp !== TIMESTAMP_MINUS_INFINITY;
}

export function isDateInRange(days: number): boolean {
  return days >= FIRST_DAY && days < END_OF_DATES;
}

export function isTimestampInRange(timestamp: bigint): boolean {
  return timestamp >= FIRST_TIMESTAMP && timestamp < END_OF_TIMESTAMPS;
}

export function checkedDate(days: number): number {
  if (!isDateInRange(days)) throw overflow('date out of range');
  return days;
}

export function checkedTimestamp(timestamp: bigint): bigint {
  if (!isTimestampInRange(timestamp)) throw overflow('timestamp out of range');
  return timestamp;
}

export function floorDivide(value: bigint, divisor: bigint): bigint {
  return (value < 0n ? value - divisor + 1n : value) / divisor;
}

export function dayOf(timestamp: bigint): number {
  return Number(floorDivide(timestamp, BIG_DAY));
}

/** Microseconds since midnight. */
export function timeOf(timestamp: bigint): number {
  const time = Number(timestamp % BIG_DAY);
  return time < 0 ? time + DAY : time;
}

export function timestampAt(days: number, time: number): bigint {
  return BigInt(days) * BIG_DAY + BigInt(time);
}

export function clockOf(time: number): Clock {
  const seconds = Math.floor(time / SECOND);
  return {
    hour: Math.floor(seconds / 3600),
    minute: Math.floor(seconds / 60) % 60,
    second: seconds % 60,
    microsecond: time - seconds * SECOND,
  };
}

export function timeOfClock({ hour, minute, second, microsecond }: Clock): number {
  return hour * HOUR + minute * MINUTE + second * SECOND + microsecond;
}

/** 24:00:00 is a time of day, and so is a leap second. */
export function isValidClock(clock: Clock): boolean {
  const { hour, minute, second, microsecond } = clock;
  if (Math.min(hour, minute, second, microsecond) < 0) return false;
  return minute < 60 && second <= 60 && timeOfClock(clock) <= DAY;
}

/** Keeps this many digits of the seconds' fraction. Halves go away from zero. */
export function roundToPrecision(microseconds: bigint, digits: number): bigint {
  if (digits >= 6) return microseconds;
  const step = 10n ** BigInt(6 - digits);
  const half = microseconds < 0n ? -step / 2n : step / 2n;
  return ((microseconds + half) / step) * step;
}
