/** The names in SET CONSTRAINTS. Several tables of a schema may have a constraint of one name. */
import type { Node } from 'libpg-query';
import { allTables, type Constraint, TEMPORARY_SCHEMA } from '../../catalog/catalog.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { unwrap } from '../../parser/nodes.ts';
import { actualSchema, type QualifiedName, relationName, requireSchema } from '../names.ts';
import type { StatementState } from '../scope.ts';

/** Gives their OIDs. One that can't be deferred is an error only if it is asked to be. */
export function deferrableConstraints(
  names: readonly Node[],
  deferred: boolean,
  statement: StatementState,
): number[] {
  return names.flatMap((node) => {
    const name = { ...relationName(unwrap(node, 'RangeVar'), statement), location: undefined };
    const found = constraintsNamed(name, statement);
    const deferrable = found.filter((it) => it.kind !== 'check' && it.deferrable);
    if (deferred && deferrable.length < found.length) {
      throw new SqlError('wrongObjectType', `constraint "${name.name}" is not deferrable`);
    }
    return deferrable.map(({ oid }) => oid);
  });
}

/** Those of the first schema that has any. */
function constraintsNamed(name: QualifiedName, statement: StatementState): Constraint[] {
  requireSchema(name, statement);
  const path =
    name.schema === undefined ? [TEMPORARY_SCHEMA, ...statement.searchPath] : [name.schema];
  for (const schema of path) {
    const found = allTables(statement.catalog)
      .filter((table) => table.schema === actualSchema(schema, statement))
      .flatMap((table) => table.constraints.filter((constraint) => constraint.name === name.name));
    if (found.length > 0) return found;
  }
  throw new SqlError('undefinedObject', `constraint "${name.name}" does not exist`);
}
