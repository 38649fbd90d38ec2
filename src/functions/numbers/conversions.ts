import { SqlError } from '../../errors/sql-error.ts';
import {
  floatOverflow,
  floatUnderflow,
  isInfinite,
  roundToEven,
} from '../../types/float-arithmetic.ts';
import {
  type FloatFormat,
  parseFloatText,
  SINGLE,
  toSignificantDigits,
} from '../../types/float-text.ts';
import { checkInt8, outOfRange } from '../../types/integers.ts';
import { trimScale, unscaledAt } from '../../types/numeric/arithmetic.ts';
import { formatNumeric, parseNumeric } from '../../types/numeric/text.ts';
import type { Numeric } from '../../types/value.ts';

export function numericToWhole(value: Numeric, typeName: string): bigint {
  if (!value.special) return unscaledAt(value, 0);
  const what = value.special === 'NaN' ? 'NaN' : 'infinity';
  throw new SqlError('featureNotSupported', `cannot convert ${what} to ${typeName}`);
}

export function numericToFloat(value: Numeric, format: FloatFormat): number {
  return parseFloatText(formatNumeric(value), format);
}

/** Keeps only the digits that the float type is sure of, so 0.1 stays 0.1. */
export function floatToNumeric(value: number, format: FloatFormat): Numeric {
  if (!Number.isFinite(value)) return parseNumeric(`${value}`);
  return trimScale(parseNumeric(toSignificantDigits(value, format.digits)));
}

export function floatToInt8(value: number): bigint {
  if (!Number.isFinite(value)) throw outOfRange('bigint');
  return checkInt8(BigInt(roundToEven(value)));
}

export function int8ToFloat4(value: bigint): number {
  return SINGLE.read(value.toString());
}

export function float8ToFloat4(value: number): number {
  const single = Math.fround(value);
  if (isInfinite(single) && !isInfinite(value)) throw floatOverflow();
  if (single === 0 && value !== 0) throw floatUnderflow();
  return single;
}
