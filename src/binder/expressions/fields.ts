import { SqlError } from '../../errors/sql-error.ts';
import { recordField, recordWithField } from '../../functions/records/fields.ts';
import { call, constant } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { fieldsOf, INTEGER, type SqlType, TypeOid } from '../../types/sql-type.ts';
import { typeNameOf } from '../resolution/coercion.ts';
import type { Part } from './subscripts.ts';

/** `whole` is not of a domain. Gives nothing if it has no such field. */
export function fieldPart(whole: Expression, name: string): Part | undefined {
  const fields = fieldsOf(whole.type) ?? [];
  const at = fields.findIndex((field) => field.name === name);
  if (at < 0) return undefined;
  const position = constant(at, INTEGER);
  return {
    value: { ...call(recordField, [whole, position]), type: fields[at].type },
    replacedBy: (value) => ({
      ...call(recordWithField, [whole, value, position]),
      type: whole.type,
    }),
  };
}

export function missingField(type: SqlType, name: string, location: number | undefined): SqlError {
  if (type.oid === TypeOid.record) {
    const message = `could not identify column "${name}" in record data type`;
    return new SqlError('undefinedColumn', message, { location });
  }
  if (fieldsOf(type)) {
    const message = `column "${name}" not found in data type ${typeNameOf(type)}`;
    return new SqlError('undefinedColumn', message, { location });
  }
  const message = `column notation .${name} applied to type ${typeNameOf(type)}, which is not a composite type`;
  return new SqlError('wrongObjectType', message, { location });
}

export function unassignableField(
  type: SqlType,
  name: string,
  column: string,
  location: number | undefined,
): SqlError {
  const start = `cannot assign to field "${name}" of column "${column}" because`;
  if (fieldsOf(type)) {
    const message = `${start} there is no such column in data type ${typeNameOf(type)}`;
    return new SqlError('undefinedColumn', message, { location });
  }
  const message = `${start} its type ${typeNameOf(type)} is not a composite type`;
  return new SqlError('datatypeMismatch', message, { location });
}
