import type { Numeric } from '../value.ts';
import { digitCount, magnitudeOf, powerOfTen, shiftDigits } from './digits.ts';

// Each function here gives an integer that stands for its result times `10 ** scale`.

/** Extra digits that absorb the rounding errors of a series. */
export const GUARD_DIGITS = 16;

/** The square root's whole part. Newton's method refines the root of the upper half of the bits. */
export function integerSquareRoot(value: bigint): bigint {
  if (value < 2n ** 52n) return BigInt(Math.floor(Math.sqrt(Number(value))));
  const quarter = BigInt(value.toString(16).length);
  let root = (integerSquareRoot(value >> (2n * quarter)) + 1n) << quarter;
  for (;;) {
    const next = (root + value / root) >> 1n;
    if (next >= root) return root;
    root = next;
  }
}

/** For a value from 1 to 10. Square roots bring it near 1, where the series of atanh is quick. */
function logarithmOfSmall(value: bigint, scale: number): bigint {
  const one = powerOfTen(scale);
  const roots = Math.ceil(Math.cbrt(scale));
  let reduced = value;
  for (let taken = 0; taken < roots; taken++) reduced = integerSquareRoot(reduced * one);
  const ratio = ((reduced - one) * one) / (reduced + one);
  const square = (ratio * ratio) / one;
  let sum = 0n;
  for (let power = ratio, odd = 1n; power !== 0n; power = (power * square) / one, odd += 2n) {
    sum += power / odd;
  }
  return sum << BigInt(roots + 1);
}

/** The natural logarithm of a positive value. */
export function fixedLogarithm(value: Numeric, scale: number): bigint {
  const working = scale + 2 * GUARD_DIGITS;
  const fractionDigits = digitCount(value.unscaled) - 1;
  let result = logarithmOfSmall(shiftDigits(value.unscaled, working - fractionDigits), working);
  const decades = BigInt(fractionDigits - value.scale);
  if (decades !== 0n) result += decades * logarithmOfSmall(powerOfTen(working + 1), working);
  return shiftDigits(result, scale - working);
}

/** `e ** exponent`, of about `weight` whole digits: the series of a small fraction, squared back. */
export function fixedExponential(exponent: Numeric, scale: number, weight: number): bigint {
  const halvings = 20;
  const working = Math.max(scale + weight, 0) + 2 * GUARD_DIGITS;
  const one = powerOfTen(working);
  const small =
    shiftDigits(magnitudeOf(exponent.unscaled), working - exponent.scale) >> BigInt(halvings);
  let result = 0n;
  for (let term = one, index = 1n; term !== 0n; term = (term * small) / (one * index++)) {
    result += term;
  }
  for (let squared = 0; squared < halvings; squared++) result = (result * result) / one;
  if (exponent.unscaled >= 0n) return shiftDigits(result, scale - working);
  return shiftDigits(powerOfTen(working + scale + 1) / result, -1);
}

/** A positive value to a whole power, by squaring. Products are exact up to `digits` digits. */
export function fixedWholePower(
  base: Numeric,
  exponent: number,
  scale: number,
  digits: number,
): bigint {
  const multiply = (left: Numeric, right: Numeric): Numeric => {
    const product = left.unscaled * right.unscaled;
    const excess = Math.max(digitCount(product) - digits, 0);
    return { unscaled: shiftDigits(product, -excess), scale: left.scale + right.scale - excess };
  };
  let result: Numeric = { unscaled: 1n, scale: 0 };
  for (const bit of Math.abs(exponent).toString(2)) {
    result = multiply(result, result);
    if (bit === '1') result = multiply(result, base);
  }
  if (exponent >= 0) return shiftDigits(result.unscaled, scale - result.scale);
  return shiftDigits(shiftDigits(1n, scale + result.scale + 1) / result.unscaled, -1);
}
