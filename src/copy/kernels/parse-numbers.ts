/** Plain decimal spellings: an optional minus, digits, and perhaps a point and more digits. */
import { pack } from '../../kernels/decimal.ts';
import { FLOAT_POWERS_OF_TEN, INTEGER_POWERS_OF_TEN } from '../../kernels/tables.ts';
import { precisionOf, scaleOf } from '../../types/numeric/definition.ts';
import { NO_MODIFIER } from '../../types/sql-type.ts';
import type { I32, I64 } from '../../wasm/code.ts';
import { element, f64, i32, i64 } from '../../wasm/instructions.ts';
import type { FieldParser, FieldScanner } from './field-scanner.ts';

/** So many digits always fit: 64 bits, a packed numeric, and the two floats without rounding. */
const INTEGER_DIGITS = 18;
const NUMERIC_DIGITS = 16;
const DOUBLE_DIGITS = 15;
const SINGLE_DIGITS = 7;

const signed = (isNegative: I32, magnitude: I64): I64 =>
  i64.select(isNegative, i64.subtract(0, magnitude), magnitude);

export function integerParser(bits: number): FieldParser {
  return (field) => {
    const magnitude = field.code.let(i64.constant(0));
    const isNegative = field.accept('-');
    field.requireBetween(field.digits(magnitude), 1, INTEGER_DIGITS);
    field.requireEnd();
    field.require(i64.lessUnsigned(magnitude, 2n ** BigInt(bits - 1)));
    return signed(isNegative, magnitude);
  };
}

function readDecimal(field: FieldScanner, mostDigits: number) {
  const magnitude = field.code.let(i64.constant(0));
  const isNegative = field.accept('-');
  const wholeDigits = field.digits(magnitude);
  const scale = field.fraction(magnitude);
  field.requireBetween(i32.add(wholeDigits, scale), 1, mostDigits);
  field.requireEnd();
  return { isNegative, magnitude, wholeDigits, scale };
}

export function timesPowerOfTen(value: I64, exponent: I32): I64 {
  return i64.multiply(value, i64.load(element(INTEGER_POWERS_OF_TEN, exponent, 8)));
}

const parseAnyNumeric: FieldParser = (field) => {
  const { isNegative, magnitude, scale } = readDecimal(field, NUMERIC_DIGITS);
  return pack(signed(isNegative, magnitude), scale);
};

export function numericParser(modifier: number): FieldParser | undefined {
  if (modifier === NO_MODIFIER) return parseAnyNumeric;
  const declaredScale = scaleOf(modifier);
  if (declaredScale < 0 || declaredScale > NUMERIC_DIGITS) return undefined;
  const limit = 10n ** BigInt(Math.min(precisionOf(modifier), NUMERIC_DIGITS));
  return (field) => {
    const { isNegative, magnitude, wholeDigits, scale } = readDecimal(field, NUMERIC_DIGITS);
    field.require(i32.atMost(scale, declaredScale));
    field.require(i32.atMost(wholeDigits, INTEGER_DIGITS - declaredScale));
    const scaled = field.code.let(timesPowerOfTen(magnitude, i32.subtract(declaredScale, scale)));
    field.require(i64.lessUnsigned(scaled, limit));
    return pack(signed(isNegative, scaled), declaredScale);
  };
}

/** The quotient of two exact floats is correctly rounded, also when a double is rounded again. */
export function floatParser(precision: 'single' | 'double'): FieldParser {
  return (field) => {
    const isSingle = precision === 'single';
    const decimal = readDecimal(field, isSingle ? SINGLE_DIGITS : DOUBLE_DIGITS);
    const divisor = f64.load(element(FLOAT_POWERS_OF_TEN, decimal.scale, 8));
    const quotient = f64.divide(f64.convert(decimal.magnitude), divisor);
    const value = field.code.let(isSingle ? f64.roundToSingle(quotient) : quotient);
    return i64.reinterpret(f64.select(decimal.isNegative, f64.negate(value), value));
  };
}
