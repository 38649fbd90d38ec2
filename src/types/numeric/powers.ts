import { SqlError } from '../../errors/sql-error.ts';
import type { Numeric } from '../value.ts';
import {
  absoluteNumeric,
  classOf,
  compareNumeric,
  divisionByZero,
  inexactScale,
  MIN_SIGNIFICANT_DIGITS,
  negateNumeric,
  subtractNumeric,
  trimScale,
} from './arithmetic.ts';
import {
  digitCount,
  divideRounding,
  GROUP_DIGITS,
  INFINITY,
  leadingGroup,
  makeNumeric,
  MAX_WHOLE_DIGITS,
  NOT_A_NUMBER,
  numericOverflow,
  ONE,
  shiftDigits,
  ZERO,
} from './digits.ts';
import {
  fixedExponential,
  fixedLogarithm,
  fixedWholePower,
  GUARD_DIGITS,
  integerSquareRoot,
} from './fixed-point.ts';
import { formatNumeric } from './text.ts';

// A result's scale comes from an estimate of its size. The estimates are made as PostgreSQL 15
// makes them, since they decide how many digits a user sees.

const MAX_EXPONENT = 6000;

export function checkRoot(sign: number): void {
  if (sign < 0) throw invalidPower('cannot take square root of a negative number');
}

export function checkLogarithm(sign: number): void {
  if (!(sign <= 0)) return;
  const message = `cannot take logarithm of ${sign === 0 ? 'zero' : 'a negative number'}`;
  throw new SqlError('invalidArgumentForLogarithm', message);
}

export function checkPower(baseSign: number, exponentSign: number, isWhole: boolean): void {
  if (baseSign === 0 && exponentSign < 0)
    throw invalidPower('zero raised to a negative power is undefined');
  if (baseSign < 0 && !isWhole) {
    throw invalidPower('a negative number raised to a non-integer power yields a complex result');
  }
}

function invalidPower(message: string): SqlError {
  return new SqlError('invalidArgumentForPowerFunction', message);
}

function approximate(value: Numeric): number {
  return Number(formatNumeric(value));
}

/** The power of ten of a positive value, with its fraction. */
function approximateLog10({ unscaled, scale }: Numeric): number {
  const digits = unscaled.toString();
  return Math.log10(Number(`${digits[0]}.${digits.slice(1, 17)}`)) + (digits.length - 1 - scale);
}

/** About the power of ten of the value's natural logarithm. */
function logarithmWeight(value: Numeric): number {
  const distance = absoluteNumeric(subtractNumeric(value, ONE));
  if (distance.unscaled === 0n) return 0;
  if (compareNumeric(distance, { unscaled: 1n, scale: 1 }) <= 0) {
    return digitCount(distance.unscaled) - 1 - distance.scale;
  }
  return Math.trunc(Math.log10(Math.abs(approximateLog10(value) * Math.LN10)));
}

export function squareRootAt(value: Numeric, scale: number): Numeric {
  const places = 2 * (scale + 1) - value.scale;
  const square =
    shiftDigits(value.unscaled, Math.max(places, 0)) / shiftDigits(1n, Math.max(-places, 0));
  return { unscaled: shiftDigits(integerSquareRoot(square), -1), scale };
}

export function squareRootNumeric(value: Numeric): Numeric {
  checkRoot(classOf(value));
  if (value.special) return value;
  const weight = ((leadingGroup(value).weight + 1) * GROUP_DIGITS) / 2 - 1;
  return squareRootAt(value, inexactScale(MIN_SIGNIFICANT_DIGITS - weight, value.scale));
}

function exponential(exponent: Numeric, minimumScale: number): Numeric {
  const estimate = approximate(exponent);
  if (estimate >= MAX_EXPONENT) throw numericOverflow();
  const weight = Math.trunc(estimate * Math.LOG10E);
  const scale = inexactScale(MIN_SIGNIFICANT_DIGITS - weight, minimumScale);
  return {
    unscaled: estimate <= -MAX_EXPONENT ? 0n : fixedExponential(exponent, scale, weight),
    scale,
  };
}

export function exponentialNumeric(value: Numeric): Numeric {
  if (value.special) return value.special === '-Infinity' ? ZERO : value;
  return exponential(value, value.scale);
}

export function naturalLogarithmNumeric(value: Numeric): Numeric {
  checkLogarithm(classOf(value));
  if (value.special) return value;
  const scale = inexactScale(MIN_SIGNIFICANT_DIGITS - logarithmWeight(value), value.scale);
  return { unscaled: fixedLogarithm(value, scale), scale };
}

export function logarithmNumeric(base: Numeric, value: Numeric): Numeric {
  if (base.special === 'NaN' || value.special === 'NaN') return NOT_A_NUMBER;
  checkLogarithm(classOf(base));
  checkLogarithm(classOf(value));
  if (base.special) return value.special ? NOT_A_NUMBER : ZERO;
  if (value.special) return INFINITY;
  const baseWeight = logarithmWeight(base);
  const weight = logarithmWeight(value) - baseWeight;
  const scale = inexactScale(MIN_SIGNIFICANT_DIGITS - weight, base.scale, value.scale);
  const working = scale + Math.max(weight, 0) + Math.max(-baseWeight, 0) + GUARD_DIGITS;
  const divisor = fixedLogarithm(base, working);
  if (divisor === 0n) throw divisionByZero();
  return {
    unscaled: divideRounding(shiftDigits(fixedLogarithm(value, working), scale), divisor),
    scale,
  };
}

function wholePower(base: Numeric, exponent: number): Numeric {
  const scale = inexactScale(MIN_SIGNIFICANT_DIGITS, base.scale);
  const weight = exponent === 0 ? 0 : exponent * approximateLog10(base);
  if (weight > MAX_WHOLE_DIGITS + 1) throw numericOverflow();
  if (weight < -scale - 1) return { unscaled: 0n, scale };
  const digits = scale + Math.ceil(weight) + 2 * GUARD_DIGITS;
  return makeNumeric(fixedWholePower(base, exponent, scale, digits), scale);
}

function realPower(base: Numeric, exponent: Numeric): Numeric {
  if (base.unscaled === 0n) return { unscaled: 0n, scale: MIN_SIGNIFICANT_DIGITS };
  const logarithmTo = (digits: number): Numeric => {
    const scale = digits + Math.max(-logarithmWeight(base), 0);
    return {
      unscaled: fixedLogarithm(base, scale) * exponent.unscaled,
      scale: scale + exponent.scale,
    };
  };
  const minimumScale = Math.max(base.scale, exponent.scale);
  const rough = logarithmTo(GUARD_DIGITS);
  const estimate = approximate(rough);
  if (Math.abs(estimate) > MAX_EXPONENT) return exponential(rough, minimumScale);
  const digits = Math.max(estimate * Math.LOG10E, 0) + inexactScale(minimumScale);
  return exponential(logarithmTo(Math.ceil(digits) + 3 * GUARD_DIGITS), minimumScale);
}

/** For a base that is not negative, when one of the two is infinite. */
function infinitePower(base: Numeric, exponent: Numeric): Numeric {
  const growth = compareNumeric(base, ONE) * classOf(exponent);
  return growth > 0 ? INFINITY : growth < 0 ? ZERO : ONE;
}

function positivePower(base: Numeric, exponent: Numeric): Numeric {
  if (base.special || exponent.special) return infinitePower(base, exponent);
  const { unscaled, scale } = trimScale(exponent);
  const isSmallWhole = scale === 0 && BigInt.asIntN(32, unscaled) === unscaled;
  return isSmallWhole ? wholePower(base, Number(unscaled)) : realPower(base, exponent);
}

export function powerNumeric(base: Numeric, exponent: Numeric): Numeric {
  if (base.special === 'NaN') return classOf(exponent) === 0 ? ONE : NOT_A_NUMBER;
  if (exponent.special === 'NaN') return compareNumeric(base, ONE) === 0 ? ONE : NOT_A_NUMBER;
  const { unscaled, scale } = trimScale(exponent);
  checkPower(classOf(base), classOf(exponent), scale === 0);
  const magnitude = positivePower(absoluteNumeric(base), exponent);
  return classOf(base) < 0 && unscaled % 2n !== 0n ? negateNumeric(magnitude) : magnitude;
}
