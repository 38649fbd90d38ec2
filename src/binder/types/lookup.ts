/** Which type a name means, and what a type is called. */
import { SYSTEM_SCHEMA, TEMPORARY_SCHEMA } from '../../catalog/catalog.ts';
import {
  findNamedType,
  ownerOidOf,
  typeOf,
  type TypeOwner,
  typeWithOid,
} from '../../catalog/types.ts';
import { quoteIdentifier } from '../../parser/tokens.ts';
import { arrayTypeOf, findTypeByName } from '../../types/registry.ts';
import { isBuiltInOid, plainType, type SqlType } from '../../types/sql-type.ts';
import { actualSchema, type QualifiedName } from '../names.ts';
import type { Scope, StatementState } from '../scope.ts';

/** Temporary types come first and built-in ones next, unless the search path places them. */
function typePath({ searchPath }: StatementState): readonly string[] {
  const implied = [TEMPORARY_SCHEMA, SYSTEM_SCHEMA].filter((it) => !searchPath.includes(it));
  return [...implied, ...searchPath];
}

export function lookUpType(
  { schema, name }: QualifiedName,
  statement: StatementState,
): SqlType | undefined {
  for (const candidate of schema === undefined ? typePath(statement) : [schema]) {
    const type = typeInSchema(candidate, name, statement);
    if (type) return type;
  }
  return undefined;
}

/** An array is named by its element with an underscore before it, unless a type has that name. */
function typeInSchema(
  schema: string,
  name: string,
  statement: StatementState,
): SqlType | undefined {
  if (schema === SYSTEM_SCHEMA) {
    const definition = findTypeByName(name);
    return definition && plainType(definition);
  }
  const actual = actualSchema(schema, statement);
  if (!statement.catalog.schemas.has(actual)) return undefined;
  const owner = findNamedType(statement.catalog, actual, name);
  if (owner) return typeOf(owner);
  const element = name.startsWith('_') && findNamedType(statement.catalog, actual, name.slice(1));
  return element ? arrayTypeOf(typeOf(element)) : undefined;
}

/** In stored SQL, the type that the name meant when it was written. */
export function resolveType(
  name: QualifiedName,
  { statement, replay }: Scope,
): SqlType | undefined {
  if (!replay) return lookUpType(name, statement);
  const binding = replay.stored.types?.find(({ location }) => location === name.location);
  if (binding) return typeWithOid(statement.catalog, binding.oid);
  return lookUpType({ ...name, schema: SYSTEM_SCHEMA }, statement);
}

/** Keeps a type that is named from changing under the statement, or under what it stores. */
export function useType({ oid }: SqlType, location: number | undefined, scope: Scope): void {
  if (isBuiltInOid(oid)) return;
  scope.statement.lock(ownerOidOf(oid), 'access share');
  if (location !== undefined) scope.recording?.noteType({ location, oid });
}

/** With its schema only if the search path doesn't find it. */
export function visibleTypeName(
  { oid, schema, name }: TypeOwner,
  statement: StatementState,
): string {
  const isVisible = lookUpType({ name }, statement)?.oid === oid;
  return (isVisible ? [name] : [schema, name]).map(quoteIdentifier).join('.');
}
