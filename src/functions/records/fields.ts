/** What `(record).field` stands for, as a value and as the target of an assignment. */
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { int4Type } from '../../types/integers.ts';
import { anyType } from '../../types/pseudo.ts';
import { recordType } from '../../types/registry.ts';
import { baseTypeOf, fieldsOf, type SqlType } from '../../types/sql-type.ts';
import type { RecordDatum } from '../../types/value.ts';
import { defineFunction, defineNullableFunction, type FunctionFamily } from '../declaration.ts';

/** Takes the field's position. The binder gives the call the field's type. */
export const recordField = defineFunction({
  name: 'record_field',
  internal: true,
  parameters: [recordType, int4Type],
  result: anyType,
  kernel: 'record-field',
  call([record, position], _context, [{ shape }]) {
    if (shape?.kind === 'row') checkField(record, position, shape.fields[position].type);
    return record.values[position];
  },
});

/** A column of anonymous records may mix rows of different types, as after a UNION. */
function checkField({ fields }: RecordDatum, position: number, expected: SqlType): void {
  const actual = fields.at(position)?.type;
  if (actual && baseTypeOf(actual).oid === baseTypeOf(expected).oid) return;
  throw new SqlError('datatypeMismatch', `attribute ${position + 1} has wrong type`);
}

export const recordWithField = defineNullableFunction({
  name: 'record_with_field',
  internal: true,
  parameters: [recordType, anyType, int4Type],
  result: recordType,
  call([record, value, position], _context, [type]) {
    const { fields, values } = record ?? recordOfNulls(type);
    return { fields, values: values.with(Number(position), value) };
  },
});

function recordOfNulls(type: TypeDefinition): RecordDatum {
  const fields = required(fieldsOf(type), 'fields');
  return { fields, values: fields.map(() => null) };
}

export const fieldFamily: FunctionFamily = { functions: [recordField, recordWithField] };
