/** Text is ordered by its bytes, so even the classes for patterns give a type's own order. */
import { SqlError } from '../../errors/sql-error.ts';
import { comparedAs, comparisonParameter } from '../../functions/comparisons.ts';
import { anyArrayType, anyEnumType } from '../../types/polymorphic.ts';
import { findTypeByName, recordType } from '../../types/registry.ts';
import type { SqlType, TypeReference } from '../../types/sql-type.ts';
import { findCastPath } from '../resolution/cast-paths.ts';
import { typeNameOf } from '../resolution/coercion.ts';

const CLASS_NAME = /^(?:(text|varchar|bpchar)_pattern|(\w+))_ops$/;

const GENERIC_CLASSES = new Map<string, TypeReference>([
  ['array_ops', anyArrayType],
  ['enum_ops', anyEnumType],
  ['record_ops', recordType],
]);

export function checkOperatorClass(name: string, type: SqlType): void {
  const generic = GENERIC_CLASSES.get(name);
  if (generic) {
    if (comparisonParameter(type) === generic.oid) return;
    throw new SqlError('datatypeMismatch', refusal(name, type));
  }
  const match = CLASS_NAME.exec(name);
  const own = findTypeByName(match?.[1] ?? match?.[2] ?? '');
  if (!own?.compare || own.element) {
    const message = `operator class "${name}" does not exist for access method "btree"`;
    throw new SqlError('undefinedObject', message);
  }
  const [wanted, given] = [comparedAs(own), comparedAs(type)];
  if (wanted === given) return;
  // PostgreSQL would compare the values as the class's type, and so perhaps in another way.
  const isBorrowed = findCastPath(type, { oid: wanted }, 'implicit') === 'relabel';
  throw new SqlError(isBorrowed ? 'featureNotSupported' : 'datatypeMismatch', refusal(name, type));
}

function refusal(name: string, type: SqlType): string {
  return `operator class "${name}" does not accept data type ${typeNameOf(type)}`;
}
