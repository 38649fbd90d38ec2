import { SqlError } from '../../errors/sql-error.ts';
import type { Numeric } from '../value.ts';

export const MAX_WHOLE_DIGITS = 131072;
export const MAX_SCALE = 16383;

export const ZERO: Numeric = { unscaled: 0n, scale: 0 };
export const ONE: Numeric = { unscaled: 1n, scale: 0 };
export const NOT_A_NUMBER: Numeric = { ...ZERO, special: 'NaN' };
export const INFINITY: Numeric = { ...ZERO, special: 'Infinity' };
export const NEGATIVE_INFINITY: Numeric = { ...ZERO, special: '-Infinity' };

const POWERS_OF_TEN = Array.from({ length: 128 }, (_, exponent) => 10n ** BigInt(exponent));

export function powerOfTen(exponent: number): bigint {
  return exponent < POWERS_OF_TEN.length ? POWERS_OF_TEN[exponent] : 10n ** BigInt(exponent);
}

export function magnitudeOf(value: bigint): bigint {
  return value < 0n ? -value : value;
}

export function digitCount(value: bigint): number {
  return magnitudeOf(value).toString().length;
}

/** The quotient to the nearest whole number, ties away from zero. */
export function divideRounding(dividend: bigint, divisor: bigint): bigint {
  const half = magnitudeOf(divisor) >> 1n;
  return (dividend < 0n ? dividend - half : dividend + half) / divisor;
}

/** Multiplies by `10 ** places`, rounding when that drops digits. */
export function shiftDigits(value: bigint, places: number): bigint {
  if (places === 0) return value;
  return places > 0 ? value * powerOfTen(places) : divideRounding(value, powerOfTen(-places));
}

export function numericOverflow(): SqlError {
  return new SqlError('numericValueOutOfRange', 'value overflows numeric format');
}

/** Only values beyond this are worth counting the digits of. */
const LARGE = 1n << BigInt(MAX_WHOLE_DIGITS * 3);
const NEGATIVE_LARGE = -LARGE;

/** A finite value, checked against the type's range. */
export function makeNumeric(unscaled: bigint, scale: number): Numeric {
  const isLarge = unscaled > LARGE || unscaled < NEGATIVE_LARGE;
  if (isLarge && digitCount(unscaled) - scale > MAX_WHOLE_DIGITS) throw numericOverflow();
  return { unscaled, scale };
}

export function wholeNumeric(value: number | bigint): Numeric {
  return { unscaled: BigInt(value), scale: 0 };
}

/** PostgreSQL stores four decimal digits in a group, and chooses result scales by groups. */
export const GROUP_DIGITS = 4;

/** The first group that is not zero, and the power of 10000 that it counts. Zeros for zero. */
export function leadingGroup({ unscaled, scale }: Numeric): { group: number; weight: number } {
  if (unscaled === 0n) return { group: 0, weight: 0 };
  const digits = magnitudeOf(unscaled).toString();
  const exponent = digits.length - 1 - scale;
  const weight = Math.floor(exponent / GROUP_DIGITS);
  const width = exponent - weight * GROUP_DIGITS + 1;
  return { group: Number(digits.slice(0, width).padEnd(width, '0')), weight };
}
