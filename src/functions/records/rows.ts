/** Records as wholes: what ROW, IS NULL and the casts between records stand for. */
import { required } from '../../errors/invariant.ts';
import { boolType } from '../../types/boolean.ts';
import { anyType } from '../../types/pseudo.ts';
import { recordType } from '../../types/registry.ts';
import { fieldsOf } from '../../types/sql-type.ts';
import { defineFunction, defineNullableFunction, type FunctionFamily } from '../declaration.ts';

/** The first operand is a NULL of the result's type, which tells the fields. */
export const rowConstructor = defineNullableFunction({
  name: 'record_of_values',
  internal: true,
  parameters: [anyType],
  variadic: true,
  result: recordType,
  call: (values, _context, [type]) => ({
    fields: required(fieldsOf(type), 'fields'),
    values: values.slice(1),
  }),
});

/** The datum stays, but vectors hold a composite and an anonymous record differently. */
export const anonymousRecord = defineFunction({
  name: 'record_without_type',
  internal: true,
  parameters: [recordType],
  result: recordType,
  call: ([record]) => record,
});

export const recordIsNull = defineNullableFunction({
  name: 'record_is_null',
  internal: true,
  parameters: [recordType],
  result: boolType,
  call: ([record]) => record === null || record.values.every((value) => value === null),
});

export const recordIsNotNull = defineNullableFunction({
  name: 'record_is_not_null',
  internal: true,
  parameters: [recordType],
  result: boolType,
  call: ([record]) => record !== null && !record.values.includes(null),
});

export const rowFamily: FunctionFamily = {
  functions: [rowConstructor, anonymousRecord, recordIsNull, recordIsNotNull],
};
