import type { RangeVar } from 'libpg-query';
import { currentSchema, findRelation, type Relation, SYSTEM_SCHEMA } from '../catalog/catalog.ts';
import { SqlError, unsupported } from '../errors/sql-error.ts';
import type { StatementState } from './scope.ts';

export interface QualifiedName {
  readonly schema?: string;
  readonly name: string;
  readonly location?: number;
}

export function qualifiedName(
  parts: readonly string[],
  statement: StatementState,
  location?: number,
): QualifiedName {
  if (parts.length > 3) {
    const message = `improper qualified name (too many dotted names): ${parts.join('.')}`;
    throw new SqlError('syntaxError', message, { location });
  }
  if (parts.length === 3 && parts[0] !== statement.context.database) {
    const message = `cross-database references are not implemented: ${parts.join('.')}`;
    throw new SqlError('featureNotSupported', message, { location });
  }
  return { schema: parts.at(-2), name: parts[parts.length - 1], location };
}

export function relationName(range: RangeVar, statement: StatementState): QualifiedName {
  const { catalogname, schemaname: schema, relname: name = '', location } = range;
  if (catalogname !== undefined && catalogname !== statement.context.database) {
    const message = `cross-database references are not implemented: "${catalogname}.${schema}.${name}"`;
    throw new SqlError('featureNotSupported', message, { location });
  }
  return { schema, name, location };
}

export function displayName({ schema, name }: QualifiedName): string {
  return schema === undefined ? name : `${schema}.${name}`;
}

export function requireSchema(
  { schema, location }: QualifiedName,
  statement: StatementState,
): void {
  if (schema === undefined || statement.catalog.schemas.has(schema)) return;
  if (schema === 'information_schema') throw unsupported('information_schema', location);
  throw new SqlError('invalidSchemaName', `schema "${schema}" does not exist`, { location });
}

/** Whether the name can mean a built-in type, function, operator or collation. */
export function mayBeBuiltIn(name: QualifiedName, statement: StatementState): boolean {
  requireSchema(name, statement);
  return name.schema === undefined || name.schema === SYSTEM_SCHEMA;
}

export function lookUpRelation(
  { schema, name }: QualifiedName,
  { catalog, searchPath }: StatementState,
): Relation | undefined {
  for (const candidate of schema === undefined ? searchPath : [schema]) {
    const relation = findRelation(catalog, candidate, name);
    if (relation) return relation;
  }
  return undefined;
}

export function requireRelation(name: QualifiedName, statement: StatementState): Relation {
  const relation = lookUpRelation(name, statement);
  if (relation) return relation;
  const { schema = SYSTEM_SCHEMA, location } = name;
  if (schema === 'information_schema' || (schema === SYSTEM_SCHEMA && /^pg_/.test(name.name))) {
    throw unsupported(`system catalog "${displayName(name)}"`, location);
  }
  const message = `relation "${displayName(name)}" does not exist`;
  throw new SqlError('undefinedTable', message, { location });
}

/** A utility statement's relation. Its errors name a missing schema, and have no position. */
export function utilityRelation(range: RangeVar, statement: StatementState): Relation {
  const name = { ...relationName(range, statement), location: undefined };
  requireSchema(name, statement);
  return requireRelation(name, statement);
}

/** Where a new relation goes. */
export function creationName(
  range: RangeVar,
  statement: StatementState,
): { schema: string; name: string } {
  const written = relationName(range, statement);
  const { name, location } = written;
  if (range.relpersistence === 't' || written.schema === 'pg_temp') {
    throw unsupported('a temporary table or view', location);
  }
  if (range.relpersistence === 'u') throw unsupported('UNLOGGED', location);
  requireSchema(written, statement);
  const schema = written.schema ?? currentSchema(statement.catalog, statement.searchPath);
  if (schema === null) {
    throw new SqlError('invalidSchemaName', 'no schema has been selected to create in', {
      location,
    });
  }
  if (schema === SYSTEM_SCHEMA) {
    throw new SqlError('insufficientPrivilege', `permission denied to create "${schema}.${name}"`, {
      detail: 'System catalog modifications are currently disallowed.',
    });
  }
  return { schema, name };
}
