/** RENAME and SET SCHEMA. Definitions refer to each other by number, so only the name changes. */
import type { AlterObjectSchemaStmt, RenameStmt } from 'libpg-query';
import {
  type Constraint,
  findIndex,
  indexesOf,
  isKey,
  keyKeptBy,
  type Relation,
  sequencesOwnedBy,
  SYSTEM_SCHEMA,
  type Table,
  TEMPORARY_SCHEMA,
  withoutSchema,
  withSchema,
} from '../../catalog/catalog.ts';
import { withRoutine } from '../../catalog/routines.ts';
import { hasRowType } from '../../catalog/types.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { objectTypeName } from '../statements/statement-name.ts';
import { checkColumns, columnExists } from './columns.ts';
import { claimConstraintName } from './constraints.ts';
import { claimSchemaName } from './create-schema.ts';
import type { Draft } from './draft.ts';
import { claimName, isRelationName, refuseSystemSchema } from './new-names.ts';
import { moveRoutine, namedRoutine, namesRoutine } from './routines/alter.ts';
import { linkedToTable } from './sequences.ts';
import {
  alteredRelation,
  checkAlteredKind,
  existingSchema,
  KINDS_OF_RELATION,
  missingConstraint,
  notForKind,
} from './targets.ts';
import { moveType, renameInType } from './types/rename.ts';
import { claimTypeName, namesType } from './types/targets.ts';
import { refuseIfTyped } from './types/typed-tables.ts';

/** The kind of object that follows ALTER. */
export function renamedKind({ renameType, relationType }: RenameStmt): string | undefined {
  if (renameType === 'OBJECT_TABCONSTRAINT') return 'OBJECT_TABLE';
  if (renameType === 'OBJECT_DOMCONSTRAINT') return 'OBJECT_DOMAIN';
  if (renameType === 'OBJECT_ATTRIBUTE') return 'OBJECT_TYPE';
  return renameType === 'OBJECT_COLUMN' ? relationType : renameType;
}

export function rename(syntax: RenameStmt, draft: Draft): void {
  const { renameType, subname: oldName = '', newname: name = '' } = syntax;
  if (renameType === 'OBJECT_SCHEMA') return renameSchema(oldName, name, draft);
  if (namesRoutine(renameType))
    return moveRoutine(namedRoutine(syntax.object, renameType, draft), { name }, draft);
  const kind = renamedKind(syntax) ?? '';
  if (namesType(kind)) return renameInType(syntax, draft);
  if (!KINDS_OF_RELATION[kind]) throw unsupported(`ALTER ${objectTypeName(kind)} ... RENAME`);
  const relation = alteredRelation(syntax, 'access exclusive', draft);
  if (!relation) return;
  if (renameType === 'OBJECT_COLUMN') {
    refuseIfTyped(relation, 'rename');
    return renameColumn(relation, oldName, name, draft);
  }
  if (renameType === 'OBJECT_TABCONSTRAINT')
    return renameConstraint(relation, oldName, name, draft);
  if (renameType !== 'OBJECT_INDEX') checkAlteredKind(relation, renameType);
  renameRelation(relation, name, draft);
}

/** A key and its index keep one name. */
function renameRelation(relation: Relation, name: string, draft: Draft): void {
  claimName({ ...relation, name }, draft);
  draft.put({ ...relation, name });
  if (relation.kind !== 'index') return;
  const table = draft.table(relation.table);
  const key = keyKeptBy(table, relation.oid);
  if (key) setConstraintName(table, key, name, draft);
}

function renameColumn(relation: Relation, oldName: string, name: string, draft: Draft): void {
  if (relation.kind !== 'table' && relation.kind !== 'view') {
    throw notForKind(relation, `cannot rename columns of relation "${relation.name}"`);
  }
  const column = relation.columns.find((it) => it.name === oldName);
  if (!column) throw new SqlError('undefinedColumn', `column "${oldName}" does not exist`);
  if (relation.columns.some((it) => it.name === name)) throw columnExists(relation.name, name);
  checkColumns([{ ...column, name }], relation.kind);
  draft.changeNamedColumn(relation, oldName, { name });
}

function renameConstraint(table: Relation, oldName: string, name: string, draft: Draft): void {
  const constraints = table.kind === 'table' ? table.constraints : [];
  const constraint = constraints.find((it) => it.name === oldName);
  if (!constraint) throw missingConstraint(oldName, `for table "${table.name}"`);
  if (!isKey(constraint)) return setConstraintName(draft.table(table.oid), constraint, name, draft);
  renameRelation(required(findIndex(draft.catalog, constraint.index), 'index'), name, draft);
}

function setConstraintName(table: Table, constraint: Constraint, name: string, draft: Draft): void {
  claimConstraintName(table, name);
  draft.putConstraint(table.oid, { ...constraint, name });
}

function renameSchema(oldName: string, name: string, draft: Draft): void {
  const schema = existingSchema(oldName, draft);
  draft.statement.lock(schema.oid, 'access exclusive');
  claimSchemaName(name, draft);
  if (oldName === SYSTEM_SCHEMA || schema.temporary) throw unsupported('renaming a system schema');
  draft.catalog = withSchema(draft.catalog, { ...schema, name, relations: new Map() });
  for (const oid of schema.relations.values()) {
    draft.statement.lock(oid, 'access exclusive');
    draft.put({ ...required(draft.catalog.relations.get(oid), 'relation'), schema: name });
  }
  for (const routine of draft.catalog.routines.values()) {
    if (routine.schema === oldName)
      draft.catalog = withRoutine(draft.catalog, { ...routine, schema: name });
  }
  for (const type of draft.catalog.types.values()) {
    if (type.schema !== oldName) continue;
    draft.statement.lock(type.oid, 'access exclusive');
    draft.putType({ ...type, schema: name });
  }
  draft.catalog = withoutSchema(draft.catalog, oldName);
}

export function setSchema(syntax: AlterObjectSchemaStmt, draft: Draft): void {
  const { objectType, newschema: schema = '' } = syntax;
  if (namesRoutine(objectType))
    return moveRoutine(namedRoutine(syntax.object, objectType, draft), { schema }, draft);
  if (namesType(objectType)) return moveType(syntax, draft);
  if (!KINDS_OF_RELATION[objectType ?? '']) {
    throw unsupported(`ALTER ${objectTypeName(objectType)} ... SET SCHEMA`);
  }
  const relation = alteredRelation(syntax, 'access exclusive', draft);
  if (!relation) return;
  checkAlteredKind(relation, objectType);
  refusePartOfTable(relation, draft);
  if (
    schema === TEMPORARY_SCHEMA ||
    existingSchema(schema, draft).temporary ||
    relation.temporary
  ) {
    throw new SqlError(
      'featureNotSupported',
      'cannot move objects into or out of temporary schemas',
    );
  }
  refuseSystemSchema(schema, relation.name);
  if (schema === relation.schema) return;
  for (const moved of [relation, ...partsOf(relation, draft)]) {
    if (isRelationName(draft.catalog, schema, moved.name)) {
      const message = `relation "${moved.name}" already exists in schema "${schema}"`;
      throw new SqlError('duplicateTable', message);
    }
    if (hasRowType(moved)) claimTypeName({ ...moved, schema }, draft, ` in schema "${schema}"`);
    draft.statement.lock(moved.oid, 'access exclusive');
    draft.put({ ...moved, schema });
  }
}

/** The relations that live where their table does. */
export function partsOf(relation: Relation, { catalog }: Draft): Relation[] {
  if (relation.kind !== 'table') return [];
  return [...indexesOf(catalog, relation), ...sequencesOwnedBy(catalog, relation.oid)];
}

function refusePartOfTable(relation: Relation, draft: Draft): void {
  if (relation.kind === 'index') {
    throw new SqlError('wrongObjectType', `cannot change schema of index "${relation.name}"`, {
      hint: 'Change the schema of the table instead.',
    });
  }
  if (relation.kind === 'sequence' && relation.ownedBy) {
    throw new SqlError('featureNotSupported', 'cannot move an owned sequence into another schema', {
      detail: linkedToTable(relation, draft.table(relation.ownedBy.table)),
    });
  }
}
