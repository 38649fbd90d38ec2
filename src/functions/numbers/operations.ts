import type { TypeDefinition } from '../../types/definition.ts';
import { floatOverflow, floatUnderflow, isInfinite } from '../../types/float-arithmetic.ts';
import { float4Type, float8Type } from '../../types/floats.ts';
import {
  checkInt2,
  checkInt4,
  checkInt8,
  int2Type,
  int4Type,
  int8Type,
} from '../../types/integers.ts';
import {
  absoluteNumeric,
  addNumeric,
  divideNumeric,
  divisionByZero,
  moduloNumeric,
  multiplyNumeric,
  negateNumeric,
  subtractNumeric,
} from '../../types/numeric/arithmetic.ts';
import { numericType } from '../../types/numeric/definition.ts';
import { magnitudeOf } from '../../types/numeric/digits.ts';
import type { Datum, Numeric } from '../../types/value.ts';

/** The checked arithmetic of one number type. */
export interface Operations<T extends Datum = Datum> {
  readonly type: TypeDefinition<T>;
  add(left: T, right: T): T;
  subtract(left: T, right: T): T;
  multiply(left: T, right: T): T;
  divide(left: T, right: T): T;
  modulo?(left: T, right: T): T;
  negate(value: T): T;
  absolute(value: T): T;
}

function divisor<T extends number | bigint>(value: T): T {
  if (value === 0 || value === 0n) throw divisionByZero();
  return value;
}

function narrowOperations(
  type: TypeDefinition<number>,
  check: (value: number) => number,
): Operations<number> {
  return {
    type,
    add: (left, right) => check(left + right),
    subtract: (left, right) => check(left - right),
    multiply: (left, right) => check(left * right),
    divide: (left, right) => check(Math.trunc(left / divisor(right))),
    modulo: (left, right) => check(left % divisor(right)),
    negate: (value) => check(-value),
    absolute: (value) => check(Math.abs(value)),
  };
}

/** Only an operand that is infinite or zero may make the result so. */
function floatOperations(
  type: TypeDefinition<number>,
  round: (value: number) => number,
): Operations<number> {
  const bounded = (exact: number, left: number, right: number) => {
    const result = round(exact);
    if (isInfinite(result) && !isInfinite(left) && !isInfinite(right)) throw floatOverflow();
    return result;
  };
  return {
    type,
    add: (left, right) => bounded(left + right, left, right),
    subtract: (left, right) => bounded(left - right, left, right),
    multiply(left, right) {
      const product = bounded(left * right, left, right);
      if (product === 0 && left !== 0 && right !== 0) throw floatUnderflow();
      return product;
    },
    divide(left, right) {
      if (right === 0 && !Number.isNaN(left)) throw divisionByZero();
      const quotient = bounded(left / right, left, right);
      if (quotient === 0 && left !== 0 && !isInfinite(right)) throw floatUnderflow();
      return quotient;
    },
    negate: (value) => -value,
    absolute: Math.abs,
  };
}

export const int2Operations = narrowOperations(int2Type, checkInt2);
export const int4Operations = narrowOperations(int4Type, checkInt4);
export const float4Operations = floatOperations(float4Type, Math.fround);
export const float8Operations = floatOperations(float8Type, (value) => value);

export const int8Operations: Operations<bigint> = {
  type: int8Type,
  add: (left, right) => checkInt8(left + right),
  subtract: (left, right) => checkInt8(left - right),
  multiply: (left, right) => checkInt8(left * right),
  divide: (left, right) => checkInt8(left / divisor(right)),
  modulo: (left, right) => left % divisor(right),
  negate: (value) => checkInt8(-value),
  absolute: (value) => checkInt8(magnitudeOf(value)),
};

export const numericOperations: Operations<Numeric> = {
  type: numericType,
  add: addNumeric,
  subtract: subtractNumeric,
  multiply: multiplyNumeric,
  divide: divideNumeric,
  modulo: moduloNumeric,
  negate: negateNumeric,
  absolute: absoluteNumeric,
};
