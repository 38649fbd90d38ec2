import type { TypeDefinition } from '../../types/definition.ts';
import { float4Type, float8Type } from '../../types/floats.ts';
import { int2Type, int4Type, int8Type } from '../../types/integers.ts';
import { addNumeric, divideNumeric } from '../../types/numeric/arithmetic.ts';
import { numericType } from '../../types/numeric/definition.ts';
import { wholeNumeric, ZERO } from '../../types/numeric/digits.ts';
import { anyType } from '../../types/pseudo.ts';
import type { Datum, Numeric } from '../../types/value.ts';
import { type AggregateFunction, defineAggregate, type FunctionFamily } from '../declaration.ts';
import { float4Operations, float8Operations, int8Operations } from '../numbers/operations.ts';
import { defineFold, defineReduction } from './fold.ts';

function count(parameters: readonly TypeDefinition[]): AggregateFunction {
  return defineAggregate({
    name: 'count',
    parameters,
    result: int8Type,
    kernel: 'count',
    start: () => 0,
    update: (rows, values) => (values[0] === null ? rows : rows + 1),
    merge: (rows, other) => rows + other,
    finish: (rows) => BigInt(rows),
  });
}

/** `count(DISTINCT ROW(a, b))` without the records. The first operand is TRUE, and the rest are the fields. */
export const countOfRows: AggregateFunction = {
  ...count([anyType]),
  id: 'count_rows(any)',
  variadic: true,
  internal: true,
};

function narrowSum(input: TypeDefinition<number>): AggregateFunction {
  const combine = (left: bigint, right: bigint) => int8Operations.add(left, right);
  return defineFold({ name: 'sum', input, result: int8Type, kernel: 'sum', lift: BigInt, combine });
}

function exactMean<T extends Datum>(
  type: TypeDefinition<T>,
  toNumeric: (value: NoInfer<T>) => Numeric,
): AggregateFunction {
  return defineAggregate({
    name: 'avg',
    parameters: [type],
    result: numericType,
    isExactMean: true,
    start: () => ({ rows: 0, sum: ZERO }),
    update: (state, [value]) =>
      value === null
        ? state
        : { rows: state.rows + 1, sum: addNumeric(state.sum, toNumeric(value)) },
    merge: (state, other) => ({
      rows: state.rows + other.rows,
      sum: addNumeric(state.sum, other.sum),
    }),
    finish: ({ rows, sum }) => (rows === 0 ? null : divideNumeric(sum, wholeNumeric(rows))),
  });
}

function floatMean(type: TypeDefinition<number>): AggregateFunction {
  return defineAggregate({
    name: 'avg',
    parameters: [type],
    result: float8Type,
    isFloatMean: true,
    start: () => ({ rows: 0, sum: 0 }),
    update: (state, [value]) =>
      value === null
        ? state
        : { rows: state.rows + 1, sum: float8Operations.add(state.sum, value) },
    merge: (state, other) => ({
      rows: state.rows + other.rows,
      sum: float8Operations.add(state.sum, other.sum),
    }),
    finish: ({ rows, sum }) => (rows === 0 ? null : sum / rows),
  });
}

export const totalsFamily: FunctionFamily = {
  functions: [
    count([]),
    count([anyType]),
    countOfRows,
    narrowSum(int2Type),
    narrowSum(int4Type),
    defineFold({
      name: 'sum',
      input: int8Type,
      result: numericType,
      kernel: 'sum',
      lift: wholeNumeric,
      combine: addNumeric,
    }),
    defineReduction('sum', numericType, addNumeric, 'sum'),
    // Each step rounds to single precision, which a kernel's running sum doesn't.
    defineReduction('sum', float4Type, (left, right) => float4Operations.add(left, right)),
    defineReduction('sum', float8Type, (left, right) => float8Operations.add(left, right), 'sum'),
    exactMean(int2Type, wholeNumeric),
    exactMean(int4Type, wholeNumeric),
    exactMean(int8Type, wholeNumeric),
    exactMean(numericType, (value) => value),
    floatMean(float4Type),
    floatMean(float8Type),
  ],
};
