import { SqlError } from '../../errors/sql-error.ts';
import { compareFloats } from '../float-arithmetic.ts';
import type { Numeric } from '../value.ts';
import {
  divideRounding,
  GROUP_DIGITS,
  INFINITY,
  leadingGroup,
  magnitudeOf,
  makeNumeric,
  MAX_SCALE,
  MAX_WHOLE_DIGITS,
  NEGATIVE_INFINITY,
  NOT_A_NUMBER,
  powerOfTen,
  shiftDigits,
  ZERO,
} from './digits.ts';

/** An inexact result has at least this many significant digits, so it is no worse than a float. */
export const MIN_SIGNIFICANT_DIGITS = 16;
const MAX_INEXACT_SCALE = 1000;

export function divisionByZero(): SqlError {
  return new SqlError('divisionByZero', 'division by zero');
}

/** -1, 0 or 1, or the float of a special value: the rules for those are the floats' own. */
export function classOf({ unscaled, special }: Numeric): number {
  if (special) return Number(special);
  return unscaled > 0n ? 1 : unscaled < 0n ? -1 : 0;
}

/** The result of an operation on classes, one of them special. The only finite one is zero. */
function fromClass(value: number): Numeric {
  if (Number.isNaN(value)) return NOT_A_NUMBER;
  return value === 0 ? ZERO : value > 0 ? INFINITY : NEGATIVE_INFINITY;
}

/** The value's digits at another scale, rounded if that is smaller. */
export function unscaledAt(value: Numeric, scale: number): bigint {
  return shiftDigits(value.unscaled, scale - value.scale);
}

export function compareNumeric(left: Numeric, right: Numeric): number {
  if (left.special || right.special) return compareFloats(classOf(left), classOf(right));
  const scale = Math.max(left.scale, right.scale);
  const first = unscaledAt(left, scale);
  const second = unscaledAt(right, scale);
  return first < second ? -1 : first > second ? 1 : 0;
}

export function negateNumeric(value: Numeric): Numeric {
  if (value.special) return fromClass(-classOf(value));
  return { unscaled: -value.unscaled, scale: value.scale };
}

export function absoluteNumeric(value: Numeric): Numeric {
  return classOf(value) < 0 ? negateNumeric(value) : value;
}

export function addNumeric(left: Numeric, right: Numeric): Numeric {
  if (left.special || right.special) return fromClass(classOf(left) + classOf(right));
  const scale = Math.max(left.scale, right.scale);
  return makeNumeric(unscaledAt(left, scale) + unscaledAt(right, scale), scale);
}

export function subtractNumeric(left: Numeric, right: Numeric): Numeric {
  if (left.special || right.special) return fromClass(classOf(left) - classOf(right));
  const scale = Math.max(left.scale, right.scale);
  return makeNumeric(unscaledAt(left, scale) - unscaledAt(right, scale), scale);
}

export function multiplyNumeric(left: Numeric, right: Numeric): Numeric {
  if (left.special || right.special) return fromClass(classOf(left) * classOf(right));
  const product = makeNumeric(left.unscaled * right.unscaled, left.scale + right.scale);
  return product.scale > MAX_SCALE ? roundNumeric(product, MAX_SCALE) : product;
}

/** The scale of an inexact result: the greatest that is wished for, within bounds. */
export function inexactScale(...wishes: number[]): number {
  return Math.min(Math.max(0, ...wishes), MAX_INEXACT_SCALE);
}

function quotientScale(dividend: Numeric, divisor: Numeric): number {
  const first = leadingGroup(dividend);
  const second = leadingGroup(divisor);
  const weight = first.weight - second.weight - (first.group <= second.group ? 1 : 0);
  return inexactScale(
    MIN_SIGNIFICANT_DIGITS - weight * GROUP_DIGITS,
    dividend.scale,
    divisor.scale,
  );
}

function checkDivisor(dividend: Numeric, divisor: Numeric): void {
  if (classOf(divisor) === 0 && dividend.special !== 'NaN') throw divisionByZero();
}

export function divideNumeric(dividend: Numeric, divisor: Numeric): Numeric {
  checkDivisor(dividend, divisor);
  if (dividend.special || divisor.special) return fromClass(classOf(dividend) / classOf(divisor));
  const scale = quotientScale(dividend, divisor);
  const places = scale + divisor.scale - dividend.scale;
  const numerator = shiftDigits(dividend.unscaled, Math.max(places, 0));
  const denominator = shiftDigits(divisor.unscaled, Math.max(-places, 0));
  return makeNumeric(divideRounding(numerator, denominator), scale);
}

/** The quotient's whole part. */
export function divideWholeNumeric(dividend: Numeric, divisor: Numeric): Numeric {
  checkDivisor(dividend, divisor);
  if (dividend.special || divisor.special) return fromClass(classOf(dividend) / classOf(divisor));
  const scale = Math.max(dividend.scale, divisor.scale);
  return makeNumeric(unscaledAt(dividend, scale) / unscaledAt(divisor, scale), 0);
}

export function moduloNumeric(dividend: Numeric, divisor: Numeric): Numeric {
  checkDivisor(dividend, divisor);
  if (dividend.special || divisor.special === 'NaN') return NOT_A_NUMBER;
  if (divisor.special) return dividend;
  const scale = Math.max(dividend.scale, divisor.scale);
  return { unscaled: unscaledAt(dividend, scale) % unscaledAt(divisor, scale), scale };
}

/** A negative scale drops whole digits, and gives a result of scale 0. */
function rescale(
  value: Numeric,
  wanted: number,
  divide: (dividend: bigint, divisor: bigint) => bigint,
): Numeric {
  if (value.special || value.scale === wanted) return value;
  const scale = Math.min(Math.max(wanted, -MAX_WHOLE_DIGITS - 1), MAX_SCALE);
  if (scale >= value.scale) return { unscaled: unscaledAt(value, scale), scale };
  const kept = divide(value.unscaled, powerOfTen(value.scale - scale));
  return scale >= 0 ? makeNumeric(kept, scale) : makeNumeric(kept * powerOfTen(-scale), 0);
}

/** Ties go away from zero. */
export function roundNumeric(value: Numeric, scale: number): Numeric {
  return rescale(value, scale, divideRounding);
}

export function truncateNumeric(value: Numeric, scale: number): Numeric {
  return rescale(value, scale, (dividend, divisor) => dividend / divisor);
}

export function floorNumeric(value: Numeric): Numeric {
  return rescale(
    value,
    0,
    (dividend, divisor) => (dividend < 0n ? dividend - divisor + 1n : dividend) / divisor,
  );
}

export function ceilNumeric(value: Numeric): Numeric {
  return negateNumeric(floorNumeric(negateNumeric(value)));
}

/** The same value without zeros at the end of its fraction. */
export function trimScale(value: Numeric): Numeric {
  if (value.unscaled === 0n) return value.special ? value : ZERO;
  const digits = magnitudeOf(value.unscaled).toString();
  let zeros = 0;
  while (zeros < value.scale && digits[digits.length - 1 - zeros] === '0') zeros++;
  return truncateNumeric(value, value.scale - zeros);
}
