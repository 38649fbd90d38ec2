/** Finds the existing objects that a definition names. */
import type { RangeVar, RoleSpec } from 'libpg-query';
import {
  type Relation,
  type RelationKind,
  relationKindOf,
  type Schema,
  type Table,
  type TableColumn,
} from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import type { TableLockMode } from '../../storage/locks/modes.ts';
import { SYSTEM_COLUMNS } from '../missing-features.ts';
import { lookUpRelation, relationName, utilityRelation } from '../names.ts';
import type { Draft } from './draft.ts';

export const KINDS_OF_RELATION: Readonly<Partial<Record<string, RelationKind>>> = {
  OBJECT_TABLE: 'table',
  OBJECT_VIEW: 'view',
  OBJECT_MATVIEW: 'materialized view',
  OBJECT_INDEX: 'index',
  OBJECT_SEQUENCE: 'sequence',
};

/** An index is guarded by its table's lock, which comes first. */
export function lockRelation(relation: Relation, mode: TableLockMode, { statement }: Draft): void {
  if (relation.kind === 'index') statement.lock(relation.table, mode);
  statement.lock(relation.oid, mode);
}

export function lockedRelation(
  range: RangeVar | undefined,
  mode: TableLockMode,
  draft: Draft,
): Relation {
  const relation = utilityRelation(required(range, 'relation'), draft.statement);
  lockRelation(relation, mode, draft);
  return relation;
}

/** The subject of an ALTER. Gives nothing for one that IF EXISTS lets be missing. */
export function alteredRelation(
  { relation: range, missing_ok: ifExists }: { relation?: RangeVar; missing_ok?: boolean },
  mode: TableLockMode,
  draft: Draft,
): Relation | undefined {
  const name = relationName(required(range, 'relation'), draft.statement);
  if (!ifExists || lookUpRelation(name, draft.statement)) return lockedRelation(range, mode, draft);
  draft.notice(`relation "${name.name}" does not exist, skipping`);
  return undefined;
}

export function notOfKind({ name }: Relation, kind: RelationKind, hint?: string): SqlError {
  return new SqlError('wrongObjectType', `"${name}" is not ${withArticle(kind)}`, { hint });
}

export function withArticle(kind: RelationKind): string {
  return `${kind === 'index' ? 'an' : 'a'} ${kind}`;
}

/** ALTER TABLE will do for any relation, while ALTER VIEW and the others need their own kind. */
export function checkAlteredKind(relation: Relation, objectType = ''): void {
  const kind = KINDS_OF_RELATION[objectType];
  if (kind && kind !== 'table' && kind !== relationKindOf(relation))
    throw notOfKind(relation, kind);
}

export function notForKind(relation: Relation, message: string): SqlError {
  const kind = relationKindOf(relation);
  const detail = `This operation is not supported for ${kind === 'index' ? 'indexe' : kind}s.`;
  return new SqlError('wrongObjectType', message, { detail });
}

export function missingColumn({ name: relation }: Relation, name: string): SqlError {
  const message = `column "${name}" of relation "${relation}" does not exist`;
  return new SqlError('undefinedColumn', message);
}

export function findColumn(table: Table, name: string | undefined): TableColumn | undefined {
  return table.columns.find((column) => column.name === name);
}

export function requireColumn(table: Table, name = ''): TableColumn {
  const column = findColumn(table, name);
  if (column) return column;
  if (!SYSTEM_COLUMNS.has(name)) throw missingColumn(table, name);
  throw new SqlError('featureNotSupported', `cannot alter system column "${name}"`);
}

export function missingSchema(name: string): SqlError {
  return new SqlError('invalidSchemaName', `schema "${name}" does not exist`);
}

export function existingSchema(name: string, { catalog }: Draft): Schema {
  const schema = catalog.schemas.get(name);
  if (schema) return schema;
  throw name === 'information_schema' ? unsupported(name) : missingSchema(name);
}

/** The session's user is the only role, and so owns everything already. Gives its name. */
export function requireRole(role: RoleSpec | undefined, { statement }: Draft): string {
  const { user } = statement.context;
  const name = role?.roletype === 'ROLESPEC_PUBLIC' ? 'public' : (role?.rolename ?? user);
  if (name === user) return name;
  throw new SqlError('undefinedObject', `role "${name}" does not exist`);
}

/** `place` says where it was looked for, in the words of the statement's kind. */
export function missingConstraint(name: string, place: string): SqlError {
  return new SqlError('undefinedObject', `constraint "${name}" ${place} does not exist`);
}
