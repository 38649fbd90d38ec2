import { byteaType } from '../types/bytea.ts';
import type { TypeDefinition } from '../types/definition.ts';
import { int4Type } from '../types/integers.ts';
import { regtypeType } from '../types/object-identifiers.ts';
import { anyType } from '../types/pseudo.ts';
import { builtInTypes } from '../types/registry.ts';
import type { Value } from '../types/value.ts';
import {
  defineNullableFunction,
  type FunctionFamily,
  scalar,
  type ScalarFunction,
} from './declaration.ts';

function counter(name: string, counts: (value: Value) => boolean): ScalarFunction {
  return defineNullableFunction({
    name,
    parameters: [anyType],
    variadic: true,
    result: int4Type,
    call: (values) => values.filter(counts).length,
  });
}

/** The types whose functions have no underscore after the type's name. */
const RUN_TOGETHER = /^(bool|bytea|char|name|int\d|text|oid|float\d|bpchar|varchar|reg\w+)$/;

function binaryForm(type: TypeDefinition): ScalarFunction {
  const name = `${type.name}${RUN_TOGETHER.test(type.name) ? '' : '_'}send`;
  return scalar(name, [type], byteaType, ([value]) => type.formatBinary(value));
}

/** Functions that look at arguments of any type. */
export const inspectionFamily: FunctionFamily = {
  functions: [
    ...builtInTypes
      .filter(({ category }) => !['pseudo', 'unknown'].includes(category))
      .map(binaryForm),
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
