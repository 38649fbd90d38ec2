/** What `ARRAY[...]` stands for. */
import {
  checkElementCount,
  EMPTY_ARRAY,
  listOf,
  sameDimensions,
  shapedAs,
  subscriptError,
} from '../../types/arrays/dimensions.ts';
import { anyArrayType, anyElementType } from '../../types/polymorphic.ts';
import { type ArrayDatum, isArray, type Value } from '../../types/value.ts';
import { defineNullableFunction, type FunctionFamily } from '../declaration.ts';

export const arrayConstructor = defineNullableFunction({
  name: 'array_of_elements',
  internal: true,
  parameters: [anyElementType],
  variadic: true,
  result: anyArrayType,
  call: (values) => listOf([...values]),
});

export const nestedArrayConstructor = defineNullableFunction({
  name: 'array_of_arrays',
  internal: true,
  parameters: [anyArrayType],
  variadic: true,
  result: anyArrayType,
  call: (values) => stack(values),
});

/** A NULL counts as an empty array. */
function stack(values: readonly Value[]): ArrayDatum {
  const arrays = values.map((value) => (isArray(value) ? value : EMPTY_ARRAY));
  const { dimensions } = arrays[0];
  if (!arrays.every((array) => sameDimensions(array.dimensions, dimensions))) {
    throw subscriptError(
      'multidimensional arrays must have array expressions with matching dimensions',
    );
  }
  if (dimensions.length === 0) return EMPTY_ARRAY;
  checkElementCount(arrays.length * arrays[0].elements.length);
  const elements = arrays.flatMap((array): readonly Value[] => array.elements);
  return shapedAs([{ lower: 1, length: arrays.length }, ...dimensions], elements);
}

export const constructorFamily: FunctionFamily = {
  functions: [arrayConstructor, nestedArrayConstructor],
};
