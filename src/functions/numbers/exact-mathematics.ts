import { SqlError } from '../../errors/sql-error.ts';
import { checkInt4, checkInt8, int4Type, int8Type } from '../../types/integers.ts';
import {
  ceilNumeric,
  classOf,
  divideWholeNumeric,
  floorNumeric,
  roundNumeric,
  trimScale,
  truncateNumeric,
  unscaledAt,
} from '../../types/numeric/arithmetic.ts';
import { numericType } from '../../types/numeric/definition.ts';
import {
  magnitudeOf,
  makeNumeric,
  NOT_A_NUMBER,
  numericOverflow,
  wholeNumeric,
} from '../../types/numeric/digits.ts';
import {
  exponentialNumeric,
  logarithmNumeric,
  naturalLogarithmNumeric,
  powerNumeric,
  squareRootNumeric,
} from '../../types/numeric/powers.ts';
import type { Numeric } from '../../types/value.ts';
import { type FunctionFamily, scalar, type ScalarFunction } from '../declaration.ts';

const TEN = wholeNumeric(10);
/** The last factorial that a numeric can hold. */
const MAX_FACTORIAL = 32177n;

function greatestCommonDivisor(left: bigint, right: bigint): bigint {
  while (right !== 0n) [left, right] = [right, left % right];
  return magnitudeOf(left);
}

function leastCommonMultiple(left: bigint, right: bigint): bigint {
  return left === 0n ? 0n : magnitudeOf((left / greatestCommonDivisor(left, right)) * right);
}

function divisibility(
  name: string,
  apply: (left: bigint, right: bigint) => bigint,
): ScalarFunction[] {
  return [
    scalar(name, [int4Type, int4Type], int4Type, ([left, right]) =>
      checkInt4(Number(apply(BigInt(left), BigInt(right)))),
    ),
    scalar(name, [int8Type, int8Type], int8Type, ([left, right]) => checkInt8(apply(left, right))),
    binary(name, (left, right) => {
      if (left.special || right.special) return NOT_A_NUMBER;
      const scale = Math.max(left.scale, right.scale);
      return makeNumeric(apply(unscaledAt(left, scale), unscaledAt(right, scale)), scale);
    }),
  ];
}

function factorial(count: bigint): Numeric {
  if (count < 0n)
    throw new SqlError('numericValueOutOfRange', 'factorial of a negative number is undefined');
  if (count > MAX_FACTORIAL) throw numericOverflow();
  let product = 1n;
  for (let factor = 2n; factor <= count; factor++) product *= factor;
  return wholeNumeric(product);
}

function signOf(value: Numeric): Numeric {
  return value.special === 'NaN' ? value : wholeNumeric(Math.sign(classOf(value)));
}

function unary(name: string, apply: (value: Numeric) => Numeric): ScalarFunction {
  return scalar(name, [numericType], numericType, ([value]) => apply(value));
}

function binary(
  name: string,
  apply: (left: Numeric, right: Numeric) => Numeric,
  operator?: string,
): ScalarFunction {
  return scalar(
    name,
    [numericType, numericType],
    numericType,
    ([left, right]) => apply(left, right),
    { operator },
  );
}

function rounding(
  name: string,
  apply: (value: Numeric, scale: number) => Numeric,
): ScalarFunction[] {
  return [
    unary(name, (value) => apply(value, 0)),
    scalar(name, [numericType, int4Type], numericType, ([value, scale]) => apply(value, scale)),
  ];
}

export const exactMathematicsFamily: FunctionFamily = {
  functions: [
    ...rounding('round', roundNumeric),
    ...rounding('trunc', truncateNumeric),
    unary('ceil', ceilNumeric),
    unary('ceiling', ceilNumeric),
    unary('floor', floorNumeric),
    unary('sign', signOf),
    unary('trim_scale', trimScale),
    scalar('scale', [numericType], int4Type, ([value]) => (value.special ? null : value.scale)),
    scalar('min_scale', [numericType], int4Type, ([value]) =>
      value.special ? null : trimScale(value).scale,
    ),
    binary('div', divideWholeNumeric),
    ...divisibility('gcd', greatestCommonDivisor),
    ...divisibility('lcm', leastCommonMultiple),
    scalar('factorial', [int8Type], numericType, ([count]) => factorial(count)),
    unary('sqrt', squareRootNumeric),
    unary('exp', exponentialNumeric),
    unary('ln', naturalLogarithmNumeric),
    unary('log', (value) => logarithmNumeric(TEN, value)),
    unary('log10', (value) => logarithmNumeric(TEN, value)),
    binary('log', logarithmNumeric),
    binary('power', powerNumeric),
    binary('pow', powerNumeric),
    binary('numeric_power', powerNumeric, '^'),
  ],
};
