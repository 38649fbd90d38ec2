/** The aggregates that are written with WITHIN GROUP, and see all of a group's rows in order. */
import { SqlError } from '../../errors/sql-error.ts';
import { arrayOf } from '../../types/arrays/definition.ts';
import { intervalType } from '../../types/datetime/index.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { float8Type } from '../../types/floats.ts';
import { int8Type } from '../../types/integers.ts';
import { anyArrayType, anyElementType } from '../../types/polymorphic.ts';
import { anyType } from '../../types/pseudo.ts';
import { type Datum, isArray, type Value } from '../../types/value.ts';
import { addIntervals, multiplyInterval, negateInterval } from '../datetime/interval-arithmetic.ts';
import { type AggregateFunction, type FunctionFamily, idOf } from '../declaration.ts';

/** Without the rows whose first argument is NULL, unless the function `acceptsNulls`. */
export interface SortedGroup<T = Value> {
  readonly count: number;
  /** The first of the arguments that it is sorted by. */
  valueAt(index: number): T;
  /** Whether the row is a peer of the one before it. */
  isTied(index: number): boolean;
  /** Negative when the row comes before one that had these values. */
  compareWith(index: number, values: readonly Value[]): number;
}

export interface WithinGroup {
  /** It takes as many direct arguments as sorted ones, and they stand for one more row. */
  readonly isHypothetical: boolean;
  /** The direct arguments come first. They are the same for all rows, and the group has some. */
  finish(direct: readonly Value[], group: SortedGroup): Value;
}

/** As an ordinary aggregate it is never fed, and so gives its result for no rows. */
function orderedSet(
  signature: Pick<AggregateFunction, 'name' | 'parameters' | 'result' | 'variadic'>,
  withinGroup: WithinGroup,
  ofNoRows: Value = null,
): AggregateFunction {
  return {
    kind: 'aggregate',
    id: idOf(signature),
    ...signature,
    withinGroup,
    acceptsNulls: withinGroup.isHypothetical,
    start: () => null,
    update: (state) => state,
    finish: () => ofNoRows,
  };
}

function checkedFraction(value: Datum): number {
  const fraction = Number(value);
  if (fraction >= 0 && fraction <= 1) return fraction;
  const message = `percentile value ${Number.isNaN(fraction) ? 'NaN' : fraction} is not between 0 and 1`;
  throw new SqlError('numericValueOutOfRange', message);
}

/** For one fraction, and for an array of them. */
function percentiles<T extends Datum>(
  name: string,
  type: TypeDefinition<T>,
  arrayType: TypeDefinition,
  percentile: (fraction: number, group: SortedGroup<T>) => Value,
): AggregateFunction[] {
  const withinGroup = {
    isHypothetical: false,
    finish([wanted]: readonly Value[], group: SortedGroup<T>): Value {
      const at = (value: Value) =>
        value === null ? null : percentile(checkedFraction(value), group);
      return isArray(wanted) ? { ...wanted, elements: wanted.elements.map(at) } : at(wanted);
    },
  };
  return [
    orderedSet({ name, parameters: [float8Type, type], result: type }, withinGroup),
    orderedSet({ name, parameters: [arrayOf(float8Type), type], result: arrayType }, withinGroup),
  ];
}

function continuous<T extends Datum>(
  type: TypeDefinition<T>,
  between: (low: T, high: T, share: number) => T,
): AggregateFunction[] {
  return percentiles('percentile_cont', type, arrayOf(type), (fraction, group) => {
    const place = fraction * (group.count - 1);
    const below = Math.floor(place);
    const low = group.valueAt(below);
    return place === below ? low : between(low, group.valueAt(below + 1), place - below);
  });
}

/** Of equally frequent values, the first. */
function mostFrequent(group: SortedGroup): Value {
  let [best, bestLength, start] = [0, 0, 0];
  for (let index = 1; index <= group.count; index++) {
    if (index < group.count && group.isTied(index)) continue;
    if (index - start > bestLength) [best, bestLength] = [start, index - start];
    start = index;
  }
  return group.valueAt(best);
}

/** The number of rows that come before the values, or with `andPeers` not after them. */
function rowsBefore(values: readonly Value[], group: SortedGroup, andPeers = false): number {
  let [low, high] = [0, group.count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    const order = group.compareWith(middle, values);
    if (order < 0 || (andPeers && order === 0)) low = middle + 1;
    else high = middle;
  }
  return low;
}

function denseRank(values: readonly Value[], group: SortedGroup): bigint {
  let rank = 1;
  for (let index = rowsBefore(values, group) - 1; index >= 0; index--) {
    if (index === 0 || !group.isTied(index)) rank++;
  }
  return BigInt(rank);
}

function hypothetical(
  name: string,
  result: TypeDefinition,
  ofNoRows: Value,
  finish: WithinGroup['finish'],
): AggregateFunction {
  const signature = { name, parameters: [anyType], variadic: true, result };
  return orderedSet(signature, { isHypothetical: true, finish }, ofNoRows);
}

export const orderedSetFamily: FunctionFamily = {
  functions: [
    ...continuous(float8Type, (low, high, share) => low + share * (high - low)),
    ...continuous(intervalType, (low, high, share) =>
      addIntervals(multiplyInterval(addIntervals(high, negateInterval(low)), share), low),
    ),
    ...percentiles('percentile_disc', anyElementType, anyArrayType, (fraction, group) =>
      group.valueAt(Math.max(0, Math.ceil(fraction * group.count) - 1)),
    ),
    orderedSet(
      { name: 'mode', parameters: [anyElementType], result: anyElementType },
      { isHypothetical: false, finish: (_, group) => mostFrequent(group) },
    ),
    hypothetical('rank', int8Type, 1n, (values, group) => BigInt(rowsBefore(values, group) + 1)),
    hypothetical('dense_rank', int8Type, 1n, denseRank),
    hypothetical(
      'percent_rank',
      float8Type,
      0,
      (values, group) => rowsBefore(values, group) / group.count,
    ),
    hypothetical(
      'cume_dist',
      float8Type,
      1,
      (values, group) => (rowsBefore(values, group, true) + 1) / (group.count + 1),
    ),
  ],
};
