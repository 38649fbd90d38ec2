import { int4Type } from '../types/integers.ts';
import { regtypeType } from '../types/object-identifiers.ts';
import { anyType } from '../types/pseudo.ts';
import type { Value } from '../types/value.ts';
import { defineNullableFunction, type FunctionFamily, type ScalarFunction } from './declaration.ts';

function counter(name: string, counts: (value: Value) => boolean): ScalarFunction {
  return defineNullableFunction({
    name,
    parameters: [anyType],
    variadic: true,
    result: int4Type,
    call: (values) => values.filter(counts).length,
  });
}

/** Functions that look at arguments of any type. */
export const inspectionFamily: FunctionFamily = {
  functions: [
    counter('num_nulls', (value) => value === null),
    counter('num_nonnulls', (value) => value !== null),
    defineNullableFunction({
      name: 'pg_typeof',
      parameters: [anyType],
      result: regtypeType,
      call: (_values, _context, [type]) => BigInt(type.oid),
    }),
  ],
};
