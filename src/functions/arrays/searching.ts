/** Functions that compare elements. To the operators NULL equals nothing, to the others NULL. */
import { SqlError } from '../../errors/sql-error.ts';
import { arrayOf } from '../../types/arrays/definition.ts';
import { listOf, subscriptError } from '../../types/arrays/dimensions.ts';
import { boolType } from '../../types/boolean.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { int4Type } from '../../types/integers.ts';
import { memberOrder } from '../../types/members.ts';
import {
  anyArrayType,
  anyCompatibleArrayType,
  anyCompatibleType,
} from '../../types/polymorphic.ts';
import type { ArrayDatum, Datum, Value } from '../../types/value.ts';
import {
  defineNullableFunction,
  type FunctionFamily,
  type KernelOperation,
  scalar,
} from '../declaration.ts';
import { elementOf } from '../polymorphism.ts';
import { countUpTo, equalityOf, findMember } from './membership.ts';

type Holds = (array: ArrayDatum) => (value: Value) => boolean;

function setOperator(
  name: string,
  operator: string,
  kernel: KernelOperation,
  test: (left: ArrayDatum, right: ArrayDatum, isIn: Holds) => boolean,
) {
  return scalar(
    name,
    [anyArrayType, anyArrayType],
    boolType,
    ([left, right], _context, [type]) => {
      const order = equalityOf(elementOf(type));
      const isIn: Holds = (array) => (value) =>
        value !== null && findMember(array, value, order) === true;
      return test(left, right, isIn);
    },
    { operator, kernel },
  );
}

function lowerBoundOfList({ dimensions }: ArrayDatum, action: string): number {
  if (dimensions.length <= 1) return dimensions.at(0)?.lower ?? 1;
  throw new SqlError('featureNotSupported', `${action} multidimensional arrays is not supported`);
}

function* positionsOf(array: ArrayDatum, value: Value, type: TypeDefinition, start = -Infinity) {
  const lower = lowerBoundOfList(array, 'searching for elements in');
  const order = equalityOf(type);
  for (let index = Math.max(0, start - lower); index < array.elements.length; index++) {
    if (order(array.elements[index], value) === 0) yield lower + index;
  }
}

function firstPosition(
  array: ArrayDatum,
  value: Value,
  type: TypeDefinition,
  start?: number | null,
) {
  if (start === null) {
    const isFutile =
      array.elements.length === 0 || (value === null && !array.elements.includes(null));
    if (isFutile) return null;
    throw new SqlError('nullValueNotAllowed', 'initial position must not be null');
  }
  return positionsOf(array, value, type, start).next().value ?? null;
}

function remove(array: ArrayDatum, value: Value, type: TypeDefinition): ArrayDatum {
  const lower = lowerBoundOfList(array, 'removing elements from');
  const order = equalityOf(type);
  const kept = array.elements.filter((element) => order(element, value) !== 0);
  return listOf(kept, lower);
}

function replace(array: ArrayDatum, from: Value, to: Value, type: TypeDefinition): ArrayDatum {
  const order = equalityOf(type);
  const elements = array.elements.map((element) => (order(element, from) === 0 ? to : element));
  return { dimensions: array.dimensions, elements };
}

function bucketOf(value: Datum, { dimensions, elements }: ArrayDatum, type: TypeDefinition) {
  if (dimensions.length > 1) throw subscriptError('thresholds must be one-dimensional array');
  if (elements.includes(null)) {
    throw new SqlError('nullValueNotAllowed', 'thresholds array must not contain NULLs');
  }
  return countUpTo(elements, value, memberOrder(type));
}

const SEARCH = [anyCompatibleArrayType, anyCompatibleType] as const;

export const arraySearchFamily: FunctionFamily = {
  functions: [
    setOperator('arraycontains', '@>', 'array-contains', (left, right, isIn) =>
      right.elements.every(isIn(left)),
    ),
    setOperator('arraycontained', '<@', 'array-is-contained', (left, right, isIn) =>
      left.elements.every(isIn(right)),
    ),
    setOperator('arrayoverlap', '&&', 'arrays-overlap', (left, right, isIn) =>
      left.elements.some(isIn(right)),
    ),
    defineNullableFunction({
      name: 'array_position',
      parameters: SEARCH,
      result: int4Type,
      call: ([array, value], _context, types) => array && firstPosition(array, value, types[1]),
    }),
    defineNullableFunction({
      name: 'array_position',
      parameters: [...SEARCH, int4Type],
      result: int4Type,
      call: ([array, value, start], _context, types) =>
        array && firstPosition(array, value, types[1], start),
    }),
    defineNullableFunction({
      name: 'array_positions',
      parameters: SEARCH,
      result: arrayOf(int4Type),
      call: ([array, value], _context, types) =>
        array && listOf([...positionsOf(array, value, types[1])]),
    }),
    defineNullableFunction({
      name: 'array_remove',
      parameters: SEARCH,
      result: anyCompatibleArrayType,
      call: ([array, value], _context, types) => array && remove(array, value, types[1]),
    }),
    defineNullableFunction({
      name: 'array_replace',
      parameters: [...SEARCH, anyCompatibleType],
      result: anyCompatibleArrayType,
      call: ([array, from, to], _context, types) => array && replace(array, from, to, types[1]),
    }),
    scalar(
      'width_bucket',
      [anyCompatibleType, anyCompatibleArrayType],
      int4Type,
      ([value, thresholds], _context, [type]) => bucketOf(value, thresholds, type),
    ),
  ],
};
