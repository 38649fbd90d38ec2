/** An array's dimensions, and its elements and subscripts as rows. */
import { describeDimensions, upperOf } from '../../types/arrays/dimensions.ts';
import { boolType } from '../../types/boolean.ts';
import { int4Type } from '../../types/integers.ts';
import { anyArrayType, anyElementType } from '../../types/polymorphic.ts';
import { textType } from '../../types/text.ts';
import type { ArrayDatum, Dimension } from '../../types/value.ts';
import {
  defineTableFunction,
  type FunctionFamily,
  type KernelOperation,
  scalar,
} from '../declaration.ts';

/** Counted from 1. */
function dimensionOf({ dimensions }: ArrayDatum, number: number): Dimension | undefined {
  return number >= 1 ? dimensions.at(number - 1) : undefined;
}

function measure(name: string, read: (dimension: Dimension) => number, kernel?: KernelOperation) {
  return scalar(
    name,
    [anyArrayType, int4Type],
    int4Type,
    ([array, number]) => {
      const dimension = dimensionOf(array, number);
      return dimension ? read(dimension) : null;
    },
    { kernel },
  );
}

function* subscriptsOf(dimension: Dimension | undefined, isReversed: boolean): Iterable<number> {
  for (let index = 0; dimension && index < dimension.length; index++) {
    yield isReversed ? upperOf(dimension) - index : dimension.lower + index;
  }
}

export const arrayMeasureFamily: FunctionFamily = {
  functions: [
    measure('array_length', ({ length }) => length, 'array-length'),
    measure('array_lower', ({ lower }) => lower),
    measure('array_upper', upperOf),
    scalar(
      'array_ndims',
      [anyArrayType],
      int4Type,
      ([{ dimensions }]) => dimensions.length || null,
    ),
    scalar(
      'array_dims',
      [anyArrayType],
      textType,
      ([{ dimensions }]) => describeDimensions(dimensions) || null,
    ),
    scalar('cardinality', [anyArrayType], int4Type, ([{ elements }]) => elements.length, {
      kernel: 'array-size',
    }),
    defineTableFunction({
      name: 'unnest',
      parameters: [anyArrayType],
      result: anyElementType,
      walksArray: true,
      rows: ([{ elements }]) => elements,
      estimateRows: ([{ elements }]) => elements.length,
    }),
    defineTableFunction({
      name: 'generate_subscripts',
      parameters: [anyArrayType, int4Type, boolType],
      defaults: [false],
      walksArray: true,
      result: int4Type,
      rows: ([array, number, isReversed]) => subscriptsOf(dimensionOf(array, number), isReversed),
      estimateRows: ([array, number]) => dimensionOf(array, number)?.length ?? 0,
    }),
  ],
};
