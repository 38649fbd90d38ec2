/** Functions that make a longer, a shorter or a filled array. */
import { SqlError } from '../../errors/sql-error.ts';
import { arrayOf } from '../../types/arrays/definition.ts';
import {
  checkedSize,
  EMPTY_ARRAY,
  listOf,
  sameDimensions,
  shapedAs,
  subscriptError,
} from '../../types/arrays/dimensions.ts';
import { checkInt4, int4Type } from '../../types/integers.ts';
import {
  anyArrayType,
  anyCompatibleArrayType,
  anyCompatibleType,
  anyElementType,
} from '../../types/polymorphic.ts';
import type { ArrayDatum, Value } from '../../types/value.ts';
import { defineNullableFunction, type FunctionFamily, scalar } from '../declaration.ts';
import { slice } from './subscripts.ts';

/** At either end, the array keeps its lower bound. */
function extend(array: ArrayDatum | null, value: Value, end: 'first' | 'last'): ArrayDatum {
  if (!array?.dimensions.length) return listOf([value]);
  if (array.dimensions.length > 1) {
    throw new SqlError('dataException', 'argument must be empty or one-dimensional array');
  }
  const [{ lower, length }] = array.dimensions;
  if (end === 'first') checkInt4(lower - 1);
  return listOf(array.elements.toSpliced(end === 'first' ? 0 : length, 0, value), lower);
}

/** An array with one dimension fewer than the other becomes one more of its rows. */
function concatenate(left: ArrayDatum | null, right: ArrayDatum | null): ArrayDatum | null {
  if (!left?.dimensions.length) return right ?? left;
  if (!right?.dimensions.length) return left;
  const [deeper, other] =
    left.dimensions.length >= right.dimensions.length ? [left, right] : [right, left];
  const [outer, ...inner] = deeper.dimensions;
  const gap = deeper.dimensions.length - other.dimensions.length;
  if (gap > 1) {
    const counts = `${left.dimensions.length} and ${right.dimensions.length}`;
    throw incompatible(`Arrays of ${counts} dimensions`);
  }
  if (!sameDimensions(inner, other.dimensions.slice(1 - gap))) {
    throw incompatible(`Arrays with differing ${gap === 0 ? 'element ' : ''}dimensions`);
  }
  const length = outer.length + (gap === 0 ? other.dimensions[0].length : 1);
  const dimensions = [{ lower: outer.lower, length }, ...inner];
  checkedSize(dimensions);
  return { dimensions, elements: left.elements.concat(right.elements) };
}

function incompatible(arrays: string): SqlError {
  const detail = `${arrays} are not compatible for concatenation.`;
  return subscriptError('cannot concatenate incompatible arrays', detail);
}

function trim(array: ArrayDatum, count: number): ArrayDatum {
  const { lower, length } = array.dimensions.at(0) ?? { lower: 1, length: 0 };
  if (count < 0 || count > length) {
    throw subscriptError(`number of elements to trim must be between 0 and ${length}`);
  }
  return slice(array, [{ upper: lower + length - count - 1 }]);
}

type Bounds = ArrayDatum<number> | null;

function fill(value: Value, lengths: Bounds, lowers?: Bounds): ArrayDatum {
  if (lengths === null || lowers === null) {
    const message = 'dimension array or low bound array cannot be null';
    throw new SqlError('nullValueNotAllowed', message);
  }
  const [sizes, starts] = [numbersIn(lengths), lowers && numbersIn(lowers)];
  if (starts && starts.length !== sizes.length) {
    const detail = 'Low bound array has different size than dimensions array.';
    throw subscriptError('wrong number of array subscripts', detail);
  }
  const dimensions = sizes.map((length, at) => ({ lower: starts?.[at] ?? 1, length }));
  const size = checkedSize(dimensions);
  return size === 0 ? EMPTY_ARRAY : shapedAs(dimensions, new Array<Value>(size).fill(value));
}

function numbersIn({ dimensions, elements }: ArrayDatum<number>): number[] {
  if (dimensions.length > 1) {
    const detail = 'Dimension array must be one dimensional.';
    throw subscriptError('wrong number of array subscripts', detail);
  }
  if (!elements.includes(null)) return elements.map(Number);
  throw new SqlError('nullValueNotAllowed', 'dimension values cannot be null');
}

const CONCATENATION = { operator: '||', result: anyCompatibleArrayType };

export const arrayEditingFamily: FunctionFamily = {
  functions: [
    defineNullableFunction({
      ...CONCATENATION,
      name: 'array_append',
      parameters: [anyCompatibleArrayType, anyCompatibleType],
      call: ([array, value]) => extend(array, value, 'last'),
    }),
    defineNullableFunction({
      ...CONCATENATION,
      name: 'array_prepend',
      parameters: [anyCompatibleType, anyCompatibleArrayType],
      call: ([value, array]) => extend(array, value, 'first'),
    }),
    defineNullableFunction({
      ...CONCATENATION,
      name: 'array_cat',
      parameters: [anyCompatibleArrayType, anyCompatibleArrayType],
      call: ([left, right]) => concatenate(left, right),
    }),
    scalar('trim_array', [anyArrayType, int4Type], anyArrayType, ([array, count]) =>
      trim(array, count),
    ),
    defineNullableFunction({
      name: 'array_fill',
      parameters: [anyElementType, arrayOf(int4Type)],
      result: anyArrayType,
      call: ([value, lengths]) => fill(value, lengths),
    }),
    defineNullableFunction({
      name: 'array_fill',
      parameters: [anyElementType, arrayOf(int4Type), arrayOf(int4Type)],
      result: anyArrayType,
      call: ([value, lengths, lowers]) => fill(value, lengths, lowers),
    }),
  ],
};
