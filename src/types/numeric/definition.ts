import { SqlError } from '../../errors/sql-error.ts';
import type { TypeDefinition } from '../definition.ts';
import { TypeOid } from '../sql-type.ts';
import type { Numeric } from '../value.ts';
import { compareNumeric, roundNumeric } from './arithmetic.ts';
import { formatBinaryNumeric, parseBinaryNumeric } from './binary.ts';
import { magnitudeOf, powerOfTen } from './digits.ts';
import { formatNumeric, parseNumeric } from './text.ts';

// A modifier is this offset plus the precision in the upper 16 bits and a signed 11-bit scale.
const MODIFIER_OFFSET = 4;
const MAX_DECLARED = 1000;

export function precisionOf(modifier: number): number {
  return (modifier - MODIFIER_OFFSET) >> 16;
}

/** The declared scale, which may be negative or above the precision. */
export function scaleOf(modifier: number): number {
  return ((modifier - MODIFIER_OFFSET) << 21) >> 21;
}

function checkDeclared(what: string, value: number, minimum: number): void {
  if (value >= minimum && value <= MAX_DECLARED) return;
  const message = `NUMERIC ${what} ${value} must be between ${minimum} and ${MAX_DECLARED}`;
  throw new SqlError('invalidParameterValue', message);
}

function encodeModifier(numbers: readonly number[]): number {
  if (numbers.length < 1 || numbers.length > 2) {
    throw new SqlError('invalidParameterValue', 'invalid NUMERIC type modifier');
  }
  const [precision, scale = 0] = numbers;
  checkDeclared('precision', precision, 1);
  checkDeclared('scale', scale, -MAX_DECLARED);
  return ((precision << 16) | (scale & 0x7ff)) + MODIFIER_OFFSET;
}

function fieldOverflow(precision: number, scale: number, rule: string): SqlError {
  const detail = `A field with precision ${precision}, scale ${scale} ${rule}.`;
  return new SqlError('numericValueOutOfRange', 'numeric field overflow', { detail });
}

export function fitNumeric(value: Numeric, precision: number, scale: number): Numeric {
  if (value.special === 'NaN') return value;
  if (value.special) throw fieldOverflow(precision, scale, 'cannot hold an infinite value');
  const rounded = roundNumeric(value, scale);
  if (magnitudeOf(rounded.unscaled) < powerOfTen(precision + Math.max(-scale, 0))) return rounded;
  const limit = precision === scale ? '1' : `10^${precision - scale}`;
  throw fieldOverflow(precision, scale, `must round to an absolute value less than ${limit}`);
}

export const numericType: TypeDefinition<Numeric> = {
  oid: TypeOid.numeric,
  name: 'numeric',
  displayName: 'numeric',
  category: 'numeric',
  length: -1,
  layout: 'numeric',
  modifiers: {
    encode: encodeModifier,
    describe: (modifier) => `numeric(${precisionOf(modifier)},${scaleOf(modifier)})`,
    apply: (value, modifier) => fitNumeric(value, precisionOf(modifier), scaleOf(modifier)),
  },
  parse: parseNumeric,
  format: formatNumeric,
  parseBinary: parseBinaryNumeric,
  formatBinary: formatBinaryNumeric,
  compare: compareNumeric,
};
