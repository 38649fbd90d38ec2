/** Text is ordered by its bytes, so even the classes for patterns give a type's own order. */
import { SqlError } from '../../errors/sql-error.ts';
import { comparedAs } from '../../functions/comparisons.ts';
import { findTypeByName } from '../../types/registry.ts';
import type { SqlType } from '../../types/sql-type.ts';
import { findCastPath } from '../resolution/cast-paths.ts';
import { typeNameOf } from '../resolution/coercion.ts';

const CLASS_NAME = /^(?:(text|varchar|bpchar)_pattern|(\w+))_ops$/;

export function checkOperatorClass(name: string, type: SqlType): void {
  const match = CLASS_NAME.exec(name);
  const own = findTypeByName(match?.[1] ?? match?.[2] ?? '');
  if (!own?.compare) {
    const message = `operator class "${name}" does not exist for access method "btree"`;
    throw new SqlError('undefinedObject', message);
  }
  const [wanted, given] = [comparedAs(own), comparedAs(type)];
  if (wanted === given) return;
  const message = `operator class "${name}" does not accept data type ${typeNameOf(type)}`;
  // PostgreSQL would compare the values as the class's type, and so perhaps in another way.
  const isBorrowed = findCastPath(type, { oid: wanted }, 'implicit') === 'relabel';
  throw new SqlError(isBorrowed ? 'featureNotSupported' : 'datatypeMismatch', message);
}
