/** What `a[i]` and `a[i:j]` stand for, as values and as the targets of assignments. */
import { SqlError } from '../../errors/sql-error.ts';
import {
  checkedSize,
  EMPTY_ARRAY,
  shapedAs,
  subscriptError,
  upperOf,
} from '../../types/arrays/dimensions.ts';
import { int4Type } from '../../types/integers.ts';
import { anyArrayType, anyElementType } from '../../types/polymorphic.ts';
import type { ArrayDatum, Dimension, Value } from '../../types/value.ts';
import { defineFunction, defineNullableFunction, type FunctionFamily } from '../declaration.ts';

/** Both ends are included. One that is left out is the array's own. */
interface Range {
  readonly lower?: number;
  readonly upper?: number;
}

export const arrayElement = defineFunction({
  name: 'array_element',
  internal: true,
  parameters: [anyArrayType, int4Type],
  variadic: true,
  result: anyElementType,
  kernel: 'array-element',
  call(values) {
    const { dimensions, elements } = values[0];
    if (dimensions.length !== values.length - 1) return null;
    let offset = 0;
    for (let at = 0; at < dimensions.length; at++) {
      const { lower, length } = dimensions[at];
      const index = Number(values[at + 1]) - lower;
      if (index < 0 || index >= length) return null;
      offset = offset * length + index;
    }
    return elements[offset];
  },
});

/** After the array come a mask with a bit set for each bound left out, and the bounds in pairs. */
export const arraySlice = defineFunction({
  name: 'array_slice',
  internal: true,
  parameters: [anyArrayType, int4Type, int4Type],
  variadic: true,
  result: anyArrayType,
  call: ([array, omitted, ...bounds]) => slice(array, rangesOf(omitted, bounds)),
});

export const arrayWithElement = defineNullableFunction({
  name: 'array_with_element',
  internal: true,
  parameters: [anyArrayType, anyElementType, int4Type],
  variadic: true,
  result: anyArrayType,
  call: ([array, value, ...subscripts]) =>
    withElement(array ?? EMPTY_ARRAY, present(subscripts).map(Number), value),
});

export const arrayWithSlice = defineNullableFunction({
  name: 'array_with_slice',
  internal: true,
  parameters: [anyArrayType, anyArrayType, int4Type, int4Type],
  variadic: true,
  result: anyArrayType,
  call([array, source, omitted, ...bounds]) {
    const ranges = rangesOf(Number(omitted), present(bounds));
    return source ? withSlice(array ?? EMPTY_ARRAY, ranges, source) : (array ?? EMPTY_ARRAY);
  },
});

function present(subscripts: readonly Value[]): readonly Value[] {
  if (!subscripts.includes(null)) return subscripts;
  throw new SqlError('nullValueNotAllowed', 'array subscript in assignment must not be null');
}

function rangesOf(omitted: number, bounds: readonly Value[]): Range[] {
  const boundAt = (at: number) => (omitted & (1 << at) ? undefined : Number(bounds[at]));
  return Array.from({ length: bounds.length / 2 }, (_, at) => ({
    lower: boundAt(2 * at),
    upper: boundAt(2 * at + 1),
  }));
}

function between(lower: number, upper: number): Dimension {
  return { lower, length: upper - lower + 1 };
}

/** The offsets of the elements of a part of an array, in order. */
function offsetsOf(part: readonly Dimension[], whole: readonly Dimension[]): number[] {
  let offsets = [0];
  for (const [at, { lower, length }] of part.entries()) {
    const outer = offsets;
    offsets = [];
    for (const offset of outer) {
      const first = offset * whole[at].length + lower - whole[at].lower;
      for (let index = 0; index < length; index++) offsets.push(first + index);
    }
  }
  return offsets;
}

/** What lies outside the array is left out. The result's subscripts start at 1. */
export function slice({ dimensions, elements }: ArrayDatum, ranges: readonly Range[]): ArrayDatum {
  const part = dimensions.map((dimension, at) => {
    const { lower = -Infinity, upper = Infinity } = ranges.at(at) ?? {};
    return between(Math.max(lower, dimension.lower), Math.min(upper, upperOf(dimension)));
  });
  if (ranges.length > part.length || part.some(({ length }) => length <= 0)) return EMPTY_ARRAY;
  return shapedAs(
    part.map(({ length }) => ({ lower: 1, length })),
    offsetsOf(part, dimensions).map((offset) => elements[offset]),
  );
}

function withElement(array: ArrayDatum, subscripts: readonly number[], value: Value): ArrayDatum {
  const part = subscripts.map((lower) => ({ lower, length: 1 }));
  if (array.dimensions.length === 0) return shapedAs(part, [value]);
  if (array.dimensions.length !== part.length) throw wrongSubscriptCount();
  return overwrite(array, part, [value]);
}

function withSlice(array: ArrayDatum, ranges: readonly Range[], source: ArrayDatum): ArrayDatum {
  if (array.dimensions.length === 0) {
    const dimensions = ranges.map(closedRange);
    return shapedAs(dimensions, firstElements(source.elements, checkedSize(dimensions)));
  }
  if (array.dimensions.length < ranges.length) throw wrongSubscriptCount();
  const part = array.dimensions.map((dimension, at) => {
    const { lower = dimension.lower, upper = upperOf(dimension) } = ranges.at(at) ?? {};
    if (upper < lower) throw subscriptError('upper bound cannot be less than lower bound');
    return between(lower, upper);
  });
  return overwrite(array, part, source.elements);
}

function closedRange({ lower, upper }: Range): Dimension {
  if (lower !== undefined && upper !== undefined) return between(lower, upper);
  throw subscriptError(
    'array slice subscript must provide both boundaries',
    'When assigning to a slice of an empty array value, slice boundaries must be fully specified.',
  );
}

function firstElements(values: readonly Value[], count: number): Value[] {
  if (values.length < count) throw subscriptError('source array too small');
  return values.slice(0, count);
}

/** Only an array of one dimension grows to hold the part, with NULLs in any gap. */
function overwrite(array: ArrayDatum, part: readonly Dimension[], source: readonly Value[]) {
  const dimensions = array.dimensions.map((own, at) => {
    const grown = between(
      Math.min(own.lower, part[at].lower),
      Math.max(upperOf(own), upperOf(part[at])),
    );
    if (grown.length === own.length || part.length === 1) return grown;
    throw subscriptError('array subscript out of range');
  });
  const added = checkedSize(dimensions) - array.elements.length;
  const before = array.dimensions[0].lower - dimensions[0].lower;
  const elements = nulls(before).concat(array.elements, nulls(added - before));
  const offsets = offsetsOf(part, dimensions);
  firstElements(source, offsets.length).forEach((value, at) => (elements[offsets[at]] = value));
  return { dimensions, elements };
}

function nulls(count: number): Value[] {
  return new Array<Value>(count).fill(null);
}

function wrongSubscriptCount(): SqlError {
  return subscriptError('wrong number of array subscripts');
}

export const subscriptFamily: FunctionFamily = {
  functions: [arrayElement, arraySlice, arrayWithElement, arrayWithSlice],
};
