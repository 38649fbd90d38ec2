import { SqlError } from '../../errors/sql-error.ts';
import {
  checkDimensionCount,
  checkElementCount,
  EMPTY_ARRAY,
  listOf,
  sameDimensions,
  shapedAs,
  subscriptError,
} from '../../types/arrays/dimensions.ts';
import { int4Type } from '../../types/integers.ts';
import { memberOrder } from '../../types/members.ts';
import { anyArrayType, anyNonArrayType } from '../../types/polymorphic.ts';
import { definitionOf } from '../../types/registry.ts';
import { plainType, type SqlType } from '../../types/sql-type.ts';
import type { ArrayDatum, Value } from '../../types/value.ts';
import {
  type AggregateFunction,
  defineAggregate,
  type FunctionFamily,
  scalar,
} from '../declaration.ts';

/** `ARRAY(subquery)` is `array_agg`, but for giving an empty array when there are no rows. */
interface Gathering {
  readonly name: string;
  readonly internal: boolean;
  readonly ofNoRows: ArrayDatum | null;
}

const ARRAY_AGG: Gathering = { name: 'array_agg', internal: false, ofNoRows: null };
const SUBQUERY: Gathering = { name: 'array_of_rows', internal: true, ofNoRows: EMPTY_ARRAY };
const IN_ORDER = { result: anyArrayType, orderSensitive: true, acceptsNulls: true };

function gatherElements({ name, internal, ofNoRows }: Gathering): AggregateFunction {
  return defineAggregate({
    ...IN_ORDER,
    name,
    internal,
    parameters: [anyNonArrayType],
    start: (): Value[] => [],
    update(elements, [value]) {
      checkElementCount(elements.push(value));
      return elements;
    },
    // A window goes on adding to the state.
    finish: (elements) => (elements.length === 0 ? ofNoRows : listOf([...elements])),
  });
}

function gatherArrays({ name, internal, ofNoRows }: Gathering): AggregateFunction {
  return defineAggregate({
    ...IN_ORDER,
    name,
    internal,
    parameters: [anyArrayType],
    start: (): ArrayDatum[] => [],
    update(arrays, [array]) {
      const row = stackable(array, arrays.at(0));
      checkElementCount(arrays.push(row) * row.elements.length);
      return arrays;
    },
    finish(arrays) {
      if (arrays.length === 0) return ofNoRows;
      const dimensions = [{ lower: 1, length: arrays.length }, ...arrays[0].dimensions];
      return shapedAs(
        dimensions,
        arrays.flatMap(({ elements }) => elements),
      );
    },
  });
}

function stackable(array: ArrayDatum | null, first: ArrayDatum | undefined): ArrayDatum {
  if (!array) throw new SqlError('nullValueNotAllowed', 'cannot accumulate null arrays');
  if (first && !sameDimensions(first.dimensions, array.dimensions)) {
    throw subscriptError('cannot accumulate arrays of different dimensionality');
  }
  if (array.dimensions.length === 0) throw subscriptError('cannot accumulate empty arrays');
  checkDimensionCount(array.dimensions.length + 1);
  return array;
}

export const arrayOfRows = gatherElements(SUBQUERY);
export const arrayOfArrayRows = gatherArrays(SUBQUERY);

/** The state names its type, since nothing else does when partial states merge. */
interface Best {
  readonly array: ArrayDatum;
  readonly type: SqlType;
}

function extreme(name: string, pairName: string, direction: number) {
  const merge = (best: Best | null, other: Best | null) => {
    if (!best || !other) return best ?? other;
    const order = memberOrder(definitionOf(best.type));
    return order(best.array, other.array) * direction > 0 ? best : other;
  };
  return [
    defineAggregate({
      name,
      parameters: [anyArrayType],
      result: anyArrayType,
      start: (): Best | null => null,
      update: (best, [array], [type]) => merge(best, array && { array, type: plainType(type) }),
      merge,
      finish: (best) => best?.array ?? null,
    }),
    scalar(pairName, [anyArrayType, anyArrayType], anyArrayType, ([left, right], _, [type]) =>
      memberOrder(type)(left, right) * direction > 0 ? left : right,
    ),
  ];
}

export const arrayAggregateFamily: FunctionFamily = {
  functions: [
    gatherElements(ARRAY_AGG),
    gatherArrays(ARRAY_AGG),
    arrayOfRows,
    arrayOfArrayRows,
    ...extreme('min', 'array_smaller', -1),
    ...extreme('max', 'array_larger', 1),
    scalar('btarraycmp', [anyArrayType, anyArrayType], int4Type, ([left, right], _, [type]) =>
      Math.sign(memberOrder(type)(left, right)),
    ),
  ],
};
