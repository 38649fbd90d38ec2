/**
 * A mean of exact numbers has 16 digits or more, so it is a record in the heap (`vectors/decimal.ts`).
 * Long division writes that record several times faster than `divideNumeric`, whose result it has.
 */
import { multiply } from '../../functions/numbers/double-double.ts';
import { type Address, heapBytes, heapView } from '../../memory/heap.ts';
import { MIN_SIGNIFICANT_DIGITS } from '../../types/numeric/arithmetic.ts';
import { GROUP_DIGITS } from '../../types/numeric/digits.ts';
import { type PayloadSpace, RECORD_LENGTH, RECORD_TEXT } from '../../vectors/decimal.ts';

/** One step of the division gives so many digits. */
const STEP_DIGITS = 8;
/** A remainder with that many more digits stays an exact float, and so does the divisor in full. */
const MOST_DIVISOR = 2 ** 26;
const MOST_SCALE = 8;

const POWERS = Float64Array.from({ length: 64 }, (_, exponent) => Number(`1e${exponent}`));
const [MINUS, POINT, ZERO] = Buffer.from('-.0');

/** The quotient's digits. Those before the dividend's last one hold any safe integer. */
const digits = new Uint8Array(96);
const WHOLE_END = 2 * STEP_DIGITS;

/**
 * The record of `(dividend / 10 ** scale) / divisor`, both being safe integers and the divisor
 * positive. Gives nothing for a case that it doesn't cover.
 */
export function quotientRecord(
  dividend: number,
  scale: number,
  divisor: number,
  space: PayloadSpace,
): Address | undefined {
  const magnitude = Math.abs(dividend);
  if (magnitude === 0 || divisor > MOST_DIVISOR || scale > MOST_SCALE) return undefined;
  const resultScale = resultScaleOf(magnitude, scale, divisor);
  const end = WHOLE_END + resultScale - scale;
  const remainder = divide(magnitude, divisor, end);
  const roundsUp = 2 * remainder >= divisor;
  if (roundsUp) increment(end);
  const rounding = ((roundsUp ? divisor : 0) - remainder) / divisor / POWERS[resultScale];
  const nearest = nearestFloat(magnitude, divisor * POWERS[scale], rounding);
  if (nearest === undefined) return undefined;
  return writeRecord(Math.sign(dividend) * nearest, end - resultScale, end, space);
}

/** As `divideNumeric` chooses it, from the leading groups of four digits. */
function resultScaleOf(dividend: number, scale: number, divisor: number): number {
  const first = weightOf(dividend, scale);
  const second = weightOf(divisor, 0);
  const isSmaller = groupOf(dividend, scale, first) <= groupOf(divisor, 0, second);
  const weight = first - second - (isSmaller ? 1 : 0);
  return Math.max(MIN_SIGNIFICANT_DIGITS - weight * GROUP_DIGITS, scale);
}

function weightOf(unscaled: number, scale: number): number {
  let exponent = 0;
  while (POWERS[exponent + 1] <= unscaled) exponent++;
  return Math.floor((exponent - scale) / GROUP_DIGITS);
}

function groupOf(unscaled: number, scale: number, weight: number): number {
  const dropped = scale + weight * GROUP_DIGITS;
  return dropped < 0 ? unscaled * POWERS[-dropped] : Math.floor(unscaled / POWERS[dropped]);
}

/** Fills the digits up to `end`, and gives the remainder. */
function divide(dividend: number, divisor: number, end: number): number {
  const whole = Math.floor(dividend / divisor);
  const upper = Math.floor(whole / POWERS[STEP_DIGITS]);
  putDigits(upper, WHOLE_END - 2 * STEP_DIGITS, WHOLE_END - STEP_DIGITS);
  putDigits(whole - upper * POWERS[STEP_DIGITS], WHOLE_END - STEP_DIGITS, WHOLE_END);
  let remainder = dividend - whole * divisor;
  for (let from = WHOLE_END; from < end; from += STEP_DIGITS) {
    const to = Math.min(end, from + STEP_DIGITS);
    const shifted = remainder * POWERS[to - from];
    const part = Math.floor(shifted / divisor);
    remainder = shifted - part * divisor;
    putDigits(part, from, to);
  }
  return remainder;
}

function putDigits(value: number, from: number, to: number): void {
  for (let at = to - 1, rest = value | 0; at >= from; at--) {
    const higher = (rest / 10) | 0;
    digits[at] = rest - higher * 10;
    rest = higher;
  }
}

function increment(end: number): void {
  let at = end - 1;
  for (; digits[at] === 9; at--) digits[at] = 0;
  digits[at]++;
}

/** Of `dividend / divisor + rounding`, unless that lies too near the middle of two floats to tell. */
function nearestFloat(dividend: number, divisor: number, rounding: number): number | undefined {
  const quotient = dividend / divisor;
  const product = multiply([quotient, 0], [divisor, 0]);
  const correction = (dividend - product[0] - product[1]) / divisor + rounding;
  const doubt = quotient * 1e-28;
  const nearest = quotient + (correction + doubt);
  return nearest === quotient + (correction - doubt) ? nearest : undefined;
}

function writeRecord(nearest: number, point: number, end: number, space: PayloadSpace): Address {
  let first = 0;
  while (first < point - 1 && digits[first] === 0) first++;
  const length = (nearest < 0 ? 1 : 0) + (end - first) + (point < end ? 1 : 0);
  const record = space.allocateUnaligned(RECORD_TEXT + length);
  heapView.setFloat64(record, nearest, true);
  heapView.setUint32(record + RECORD_LENGTH, length, true);
  let next = record + RECORD_TEXT;
  if (nearest < 0) heapBytes[next++] = MINUS;
  for (let at = first; at < end; at++) {
    if (at === point) heapBytes[next++] = POINT;
    heapBytes[next++] = ZERO + digits[at];
  }
  return record;
}
