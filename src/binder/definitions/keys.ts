/** PRIMARY KEY and UNIQUE, each of which is kept by an index of its own name. */
import type { Constraint as ConstraintSyntax } from 'libpg-query';
import {
  type Deferral,
  findRelation,
  type Index,
  type KeyConstraint,
  keyKeptBy,
  plainKeyColumns,
  primaryKeyOf,
  type Table,
  type TableColumn,
} from '../../catalog/catalog.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { Condition } from '../../errors/sql-state.ts';
import { namesOf } from '../../parser/nodes.ts';
import { claimConstraintName, deferralOf } from './constraints.ts';
import type { Draft } from './draft.ts';
import { addIndex, chooseIndexName, type IndexShape, plainKey } from './indexes.ts';
import { claimName, placeBeside } from './new-names.ts';
import { checkTablespace } from './storage-clauses.ts';
import { storageParameters } from './storage-parameters.ts';
import { findColumn, missingColumn, notOfKind } from './targets.ts';

export interface KeyDefinition extends Deferral {
  readonly kind: KeyConstraint['kind'];
  readonly name?: string;
  readonly comment?: string;
}

export function addKeys(oid: number, all: readonly ConstraintSyntax[], draft: Draft): void {
  for (const syntax of withoutRepeats(draft.table(oid), all)) {
    const table = draft.table(oid);
    const kind = syntax.contype === 'CONSTR_PRIMARY' ? 'primary-key' : 'unique';
    const key = { kind, name: syntax.conname, ...deferralOf(syntax) } as const;
    if (syntax.indexname === undefined) addKey(table, key, shapeOf(table, syntax, draft), draft);
    else adoptIndex(table, key, adoptableIndex(table, syntax, draft), draft);
  }
}

export function addKey(table: Table, key: KeyDefinition, shape: IndexShape, draft: Draft): void {
  const label = key.kind === 'primary-key' ? 'pkey' : 'key';
  if (key.kind === 'primary-key' && primaryKeyOf(table)) throw secondPrimaryKey(table);
  const name = key.name ?? chooseIndexName(table, shape, label, draft);
  claimName({ ...placeBeside(table, name), kind: 'index' }, draft);
  attach(table, key, addIndex(table, name, shape, draft), draft);
}

function attach(table: Table, key: KeyDefinition, index: Index, draft: Draft): void {
  claimConstraintName(table, index.name);
  draft.putConstraint(table.oid, {
    ...key,
    oid: draft.newOid(),
    name: index.name,
    index: index.oid,
  });
  if (key.kind !== 'primary-key') return;
  for (const number of plainKeyColumns(index))
    draft.changeColumn(table.oid, number, { notNull: true });
}

/** The primary key comes first. A key that repeats an earlier one only lends it its name. */
function withoutRepeats(table: Table, all: readonly ConstraintSyntax[]): ConstraintSyntax[] {
  const primary = all.filter(({ contype }) => contype === 'CONSTR_PRIMARY');
  if (primary.length > 1) throw secondPrimaryKey(table, primary[1].location);
  const kept = new Map<string, ConstraintSyntax>();
  for (const syntax of new Set([...primary, ...all])) {
    const { keys, including, nulls_not_distinct: nulls } = syntax;
    const meaning = JSON.stringify([namesOf(keys), namesOf(including), nulls, deferralOf(syntax)]);
    const first = kept.get(meaning) ?? syntax;
    kept.set(meaning, { ...first, conname: first.conname ?? syntax.conname });
  }
  return [...kept.values()];
}

function secondPrimaryKey({ name }: Table, location?: number): SqlError {
  const message = `multiple primary keys for table "${name}" are not allowed`;
  return new SqlError('invalidTableDefinition', message, { location });
}

function shapeOf(table: Table, syntax: ConstraintSyntax, { work }: Draft): IndexShape {
  const { location } = syntax;
  const isPrimary = syntax.contype === 'CONSTR_PRIMARY';
  const isOldTable = work.base.relations.has(table.oid);
  const columnNamed = (name: string): TableColumn => {
    const column = findColumn(table, name);
    if (column) return column;
    if (isPrimary && isOldTable) throw missingColumn(table, name);
    const message = `column "${name}" named in key does not exist`;
    throw new SqlError('undefinedColumn', message, { location: isOldTable ? undefined : location });
  };
  const names = namesOf(syntax.keys);
  const repeated = names.find((name, at) => names.indexOf(name) < at);
  if (repeated !== undefined) {
    const message = `column "${repeated}" appears twice in ${isPrimary ? 'primary key' : 'unique'} constraint`;
    throw new SqlError('duplicateColumn', message, { location });
  }
  checkTablespace(syntax.indexspace);
  return {
    keys: names.map(columnNamed).map(plainKey),
    included: namesOf(syntax.including).map((name) => columnNamed(name).number),
    unique: true,
    nullsNotDistinct: syntax.nulls_not_distinct ?? false,
    ...storageParameters(syntax.options, 'index'),
  };
}

function adoptIndex(table: Table, key: KeyDefinition, index: Index, draft: Draft): void {
  if (key.kind === 'primary-key' && primaryKeyOf(table)) throw secondPrimaryKey(table);
  const { name = index.name } = key;
  if (name !== index.name) {
    claimName({ ...placeBeside(table, name), kind: 'index' }, draft);
    const renaming = `will rename index "${index.name}" to "${name}"`;
    draft.notice(`ALTER TABLE / ADD CONSTRAINT USING INDEX ${renaming}`);
  }
  attach(table, key, draft.put({ ...index, name }), draft);
}

function adoptableIndex(table: Table, syntax: ConstraintSyntax, draft: Draft): Index {
  const { catalog, work } = draft;
  const { indexname: name = '', location } = syntax;
  const refusal = (condition: Condition, message: string, detail?: string) =>
    new SqlError(condition, message, { location, detail });
  if (!work.base.relations.has(table.oid)) {
    throw refusal('featureNotSupported', 'cannot use an existing index in CREATE TABLE');
  }
  const index = findRelation(catalog, table.schema, name);
  if (!index) throw refusal('undefinedObject', `index "${name}" does not exist`);
  if (index.kind !== 'index') throw notOfKind(index, 'index');
  if (keyKeptBy(draft.table(index.table), index.oid)) {
    const message = `index "${name}" is already associated with a constraint`;
    throw refusal('objectNotInPrerequisiteState', message);
  }
  if (index.table !== table.oid) {
    const message = `index "${name}" does not belong to table "${table.name}"`;
    throw refusal('objectNotInPrerequisiteState', message);
  }
  const flaw = flawOf(index);
  if (flaw === undefined) return index;
  const detail = 'Cannot create a primary key or unique constraint using such an index.';
  throw refusal('wrongObjectType', flaw, detail);
}

function flawOf({ name, unique, keys, predicate }: Index): string | undefined {
  if (!unique) return `"${name}" is not a unique index`;
  if (keys.some(({ source }) => typeof source !== 'number')) {
    return `index "${name}" contains expressions`;
  }
  if (predicate) return `"${name}" is a partial index`;
  const odd = keys.findIndex((key) => key.descending || key.nullsFirst || key.operatorClass);
  if (odd < 0) return undefined;
  return `index "${name}" column number ${odd + 1} does not have default sorting behavior`;
}
