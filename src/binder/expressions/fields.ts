import { SqlError } from '../../errors/sql-error.ts';
import { recordWithField } from '../../functions/records/fields.ts';
import { call, constant } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { fieldsOf, INTEGER, type SqlType, TypeOid } from '../../types/sql-type.ts';
import { typeNameOf } from '../resolution/coercion.ts';
import type { Scope } from '../scope.ts';
import { fieldAt, knownFields, useField } from '../types/composite-fields.ts';
import type { Part } from './subscripts.ts';

/** `whole` is not of a domain. Gives nothing if it has no such field. */
export function fieldPart(
  whole: Expression,
  name: string,
  location: number | undefined,
  scope: Scope,
): Part | undefined {
  const named = knownFields(whole.type, scope).filter((field) => field.name === name);
  if (named.length === 0) return undefined;
  if (named.length > 1) {
    throw new SqlError('ambiguousColumn', `column reference "${name}" is ambiguous`, { location });
  }
  const [{ position }] = named;
  useField(whole.type, position, scope);
  return {
    value: fieldAt(whole, position),
    replacedBy: (value) => ({
      ...call(recordWithField, [whole, value, constant(position, INTEGER)]),
      type: whole.type,
    }),
  };
}

/** What `(whole).*` stands for. `again` binds the record anew, as PostgreSQL does for each field. */
export function everyField(whole: Expression, again: () => Expression, scope: Scope) {
  const { type } = whole;
  if (!fieldsOf(type)) {
    const message =
      type.oid === TypeOid.record
        ? 'record type has not been registered'
        : `type ${typeNameOf(type)} is not composite`;
    throw new SqlError('wrongObjectType', message);
  }
  return knownFields(type, scope).map(({ name, position }, at) => {
    useField(type, position, scope);
    return { name, expression: fieldAt(at === 0 ? whole : again(), position) };
  });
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
