/** The steps of built-in aggregates as functions, from which users make their own aggregates. */
import { SqlError } from '../../errors/sql-error.ts';
import { arrayOf } from '../../types/arrays/definition.ts';
import { listOf } from '../../types/arrays/dimensions.ts';
import { boolType } from '../../types/boolean.ts';
import { float4Type, float8Type } from '../../types/floats.ts';
import { int2Type, int4Type, int8Type } from '../../types/integers.ts';
import { addNumeric, divideNumeric } from '../../types/numeric/arithmetic.ts';
import { numericType } from '../../types/numeric/definition.ts';
import { wholeNumeric, ZERO } from '../../types/numeric/digits.ts';
import { anyType } from '../../types/pseudo.ts';
import type { ArrayDatum, Datum } from '../../types/value.ts';
import {
  defineNullableFunction,
  type FunctionDeclaration,
  type FunctionFamily,
  scalar,
} from '../declaration.ts';
import { int8Operations } from '../numbers/operations.ts';
import { addPair, addValue, mergeMoments, type Moments, noMoments } from './moments.ts';
import { regressionFamily } from './regression.ts';
import { varianceFamily } from './variance.ts';

const FLOATS = arrayOf(float8Type);
const WHOLES = arrayOf(int8Type);

/** Which moments an array holds, in order. */
type Parts = readonly (keyof Moments)[];
const OF_VALUES: Parts = ['count', 'sumX', 'productsXX'];
const OF_PAIRS: Parts = [...OF_VALUES, 'sumY', 'productsYY', 'productsXY'];

function elementsOf<T extends Datum>(state: ArrayDatum<T>, length: number, type: string): T[] {
  const elements = state.elements.filter((element) => element !== null);
  const isWhole = state.dimensions.length === 1 && state.elements.length === length;
  if (isWhole && elements.length === length) return elements;
  throw new SqlError('invalidParameterValue', `expected ${length}-element ${type} array`);
}

function momentsOf(state: ArrayDatum<number>, parts: Parts): Moments {
  const moments = noMoments();
  elementsOf(state, parts.length, 'float8').forEach((value, at) => (moments[parts[at]] = value));
  return moments;
}

const stateOf = (moments: Moments, parts: Parts) => listOf(parts.map((part) => moments[part]));

function combining(name: string, parts: Parts): FunctionDeclaration {
  return scalar(name, [FLOATS, FLOATS], FLOATS, ([left, right]) =>
    stateOf(mergeMoments(momentsOf(left, parts), momentsOf(right, parts)), parts),
  );
}

/** `float8_var_pop` and its like: one for each aggregate of float8, but for mere aliases. */
function finishing(declared: FunctionDeclaration): FunctionDeclaration[] {
  if (declared.kind !== 'aggregate' || !declared.keepsMoments) return [];
  const { name, parameters } = declared;
  if (parameters[0] !== float8Type || name === 'variance' || name === 'stddev') return [];
  const parts = parameters.length === 1 ? OF_VALUES : OF_PAIRS;
  return [
    scalar(`float8_${name}`, [FLOATS], float8Type, ([state]) => {
      const result = declared.finish(momentsOf(state, parts));
      return result === null ? null : Number(result);
    }),
  ];
}

const floatSteps = [
  ...[float4Type, float8Type].map((type) =>
    scalar(`${type.name}_accum`, [FLOATS, type], FLOATS, ([state, value]) =>
      stateOf(addValue(momentsOf(state, OF_VALUES), value), OF_VALUES),
    ),
  ),
  scalar('float8_regr_accum', [FLOATS, float8Type, float8Type], FLOATS, ([state, y, x]) =>
    stateOf(addPair(momentsOf(state, OF_PAIRS), x, y), OF_PAIRS),
  ),
  combining('float8_combine', OF_VALUES),
  combining('float8_regr_combine', OF_PAIRS),
  scalar('float8_avg', [FLOATS], float8Type, ([state]) => {
    const { count, sumX } = momentsOf(state, OF_VALUES);
    return count === 0 ? null : sumX / count;
  }),
  ...[...varianceFamily.functions, ...regressionFamily.functions].flatMap(finishing),
];

/** The state of a mean of integers is their count and their sum. */
function addToMean(state: ArrayDatum<bigint>, [rows, total]: readonly bigint[]) {
  const [count, sum] = elementsOf(state, 2, 'int8');
  return listOf([int8Operations.add(count, rows), int8Operations.add(sum, total)]);
}

const integerSteps = [
  ...[int2Type, int4Type].flatMap((type) => [
    defineNullableFunction({
      name: `${type.name}_sum`,
      parameters: [int8Type, type],
      result: int8Type,
      call: ([sum, value]) => (value === null ? sum : int8Operations.add(sum ?? 0n, BigInt(value))),
    }),
    scalar(`${type.name}_avg_accum`, [WHOLES, type], WHOLES, ([state, value]) =>
      addToMean(state, [1n, BigInt(value)]),
    ),
    scalar(`${type.name}_avg_accum_inv`, [WHOLES, type], WHOLES, ([state, value]) =>
      addToMean(state, [-1n, -BigInt(value)]),
    ),
  ]),
  defineNullableFunction({
    name: 'int8_sum',
    parameters: [numericType, int8Type],
    result: numericType,
    call: ([sum, value]) => (value === null ? sum : addNumeric(sum ?? ZERO, wholeNumeric(value))),
  }),
  scalar('int4_avg_combine', [WHOLES, WHOLES], WHOLES, ([state, other]) =>
    addToMean(state, elementsOf(other, 2, 'int8')),
  ),
  scalar('int8_avg', [WHOLES], numericType, ([state]) => {
    const [count, sum] = elementsOf(state, 2, 'int8');
    return count === 0n ? null : divideNumeric(wholeNumeric(sum), wholeNumeric(count));
  }),
  scalar('int2int4_sum', [WHOLES], int8Type, ([state]) => {
    const [count, sum] = elementsOf(state, 2, 'int8');
    return count === 0n ? null : sum;
  }),
];

const countSteps = [
  ...Object.entries({ int8inc: 1n, int8dec: -1n }).flatMap(([name, step]) => [
    scalar(name, [int8Type], int8Type, ([count]) => int8Operations.add(count, step)),
    scalar(`${name}_any`, [int8Type, anyType], int8Type, ([count]) =>
      int8Operations.add(count, step),
    ),
  ]),
  scalar('int8inc_float8_float8', [int8Type, float8Type, float8Type], int8Type, ([count]) =>
    int8Operations.add(count, 1n),
  ),
];

export const stepFamily: FunctionFamily = {
  functions: [
    ...floatSteps,
    ...integerSteps,
    ...countSteps,
    scalar('booland_statefunc', [boolType, boolType], boolType, ([left, right]) => left && right),
    scalar('boolor_statefunc', [boolType, boolType], boolType, ([left, right]) => left || right),
  ],
};
