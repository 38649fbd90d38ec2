import type { RangeVar } from 'libpg-query';
import {
  findRelation,
  type Relation,
  SYSTEM_SCHEMA,
  TEMPORARY_SCHEMA,
  temporarySchemaOf,
} from '../catalog/catalog.ts';
import { type CompositeType, findNamedType } from '../catalog/types.ts';
import { SqlError, unsupported } from '../errors/sql-error.ts';
import { quoteIdentifier } from '../parser/tokens.ts';
import type { StatementState } from './scope.ts';

export const MAXIMUM_NAME_BYTES = 63;

/** Stands for the database where stored SQL, whose names were checked, is bound for no session. */
export const ANY_DATABASE = '';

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
  const { database } = statement.context;
  if (parts.length === 3 && parts[0] !== database && database !== ANY_DATABASE) {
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

/** The name that the catalog has for a schema, which differs for `pg_temp`. */
export function actualSchema(name: string, { context }: StatementState): string {
  return name === TEMPORARY_SCHEMA ? temporarySchemaOf(context.processId) : name;
}

export function requireSchema(
  { schema, location }: QualifiedName,
  statement: StatementState,
): void {
  if (schema === undefined || statement.catalog.schemas.has(actualSchema(schema, statement)))
    return;
  if (schema === 'information_schema') throw unsupported('information_schema', location);
  throw new SqlError('invalidSchemaName', `schema "${schema}" does not exist`, { location });
}

/** Whether the name can mean a built-in type, function, operator or collation. */
export function mayBeBuiltIn(name: QualifiedName, statement: StatementState): boolean {
  requireSchema(name, statement);
  return name.schema === undefined || name.schema === SYSTEM_SCHEMA;
}

export function lookUpRelation(
  { schema, name, location }: QualifiedName,
  statement: StatementState,
): Relation | undefined {
  const ownSchema = actualSchema(TEMPORARY_SCHEMA, statement);
  for (const candidate of schema === undefined ? relationPath(statement) : [schema]) {
    const actual = candidate === TEMPORARY_SCHEMA ? ownSchema : candidate;
    const relation = findRelation(statement.catalog, actual, name);
    if (relation?.temporary && actual !== ownSchema) {
      const message = 'cannot access temporary tables of other sessions';
      throw new SqlError('featureNotSupported', message, { location });
    }
    if (relation) return relation;
  }
  return undefined;
}

/** Temporary relations come first, unless the search path gives them another place. */
function relationPath({ searchPath }: StatementState): readonly string[] {
  return searchPath.includes(TEMPORARY_SCHEMA) ? searchPath : [TEMPORARY_SCHEMA, ...searchPath];
}

/** PostgreSQL counts composite types among the relations. */
export function lookUpComposite(
  { schema, name }: QualifiedName,
  statement: StatementState,
): CompositeType | undefined {
  return (schema === undefined ? relationPath(statement) : [schema])
    .map((candidate) => findNamedType(statement.catalog, actualSchema(candidate, statement), name))
    .find((type) => type?.kind === 'composite');
}

export function requireRelation(name: QualifiedName, statement: StatementState): Relation {
  const relation = lookUpRelation(name, statement);
  if (relation) return relation;
  const { schema = SYSTEM_SCHEMA, location } = name;
  if (lookUpComposite(name, statement)) {
    throw new SqlError('wrongObjectType', `"${name.name}" is a composite type`, { location });
  }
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

/** The relation that a string names, as in `nextval('public."Orders_id_seq"')`. */
export function relationInText(text: string, statement: StatementState): Relation {
  const name = qualifiedName(splitName(text), statement);
  requireSchema(name, statement);
  return requireRelation(name, statement);
}

const NAME_PART = /\s*(?:"((?:[^"]|"")+)"|([^\s."][^\s.]*))\s*(\.|$)/gy;

export function splitName(text: string): string[] {
  const parts = [...text.matchAll(NAME_PART)];
  if (parts.at(-1)?.[3] !== '') throw new SqlError('invalidName', 'invalid name syntax');
  return parts.map((part) => {
    const name = part.at(1)?.replaceAll('""', '"');
    return clipName(name ?? part[2].replace(/[A-Z]/g, (letter) => letter.toLowerCase()));
  });
}

/** The longest start of the name that has at most this many bytes. */
export function clipName(name: string, bytes = MAXIMUM_NAME_BYTES): string {
  return name.slice(0, new TextEncoder().encodeInto(name, new Uint8Array(bytes)).read);
}

/** As SQL would have to write it: with its schema only if the search path doesn't find it. */
export function visibleName(relation: Relation, statement: StatementState): string {
  const { schema, name, oid } = relation;
  const isVisible = lookUpRelation({ name }, statement)?.oid === oid;
  return (isVisible ? [name] : [schema, name]).map(quoteIdentifier).join('.');
}
