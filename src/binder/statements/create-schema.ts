import type { CreateSchemaStmt } from 'libpg-query';
import { withSchema } from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import type { BoundDefinition } from '../bound-statement.ts';
import type { StatementState } from '../scope.ts';
import { definition, skipping } from './definition.ts';

const TAG = 'CREATE SCHEMA';

export function bindCreateSchema(
  create: CreateSchemaStmt,
  { catalog }: StatementState,
): BoundDefinition {
  if (create.authrole) throw unsupported('AUTHORIZATION', create.authrole.location);
  if (create.schemaElts) throw unsupported('CREATE SCHEMA with statements inside it');
  const name = required(create.schemaname, 'name');
  if (name.startsWith('pg_')) {
    throw new SqlError('reservedName', `unacceptable schema name "${name}"`, {
      detail: 'The prefix "pg_" is reserved for system schemas.',
    });
  }
  if (!catalog.schemas.has(name) && name !== 'information_schema') {
    return definition(TAG, withSchema(catalog, name));
  }
  const reason = `schema "${name}" already exists`;
  if (!create.if_not_exists) throw new SqlError('duplicateSchema', reason);
  return definition(TAG, catalog, [skipping('duplicateSchema', reason)]);
}
