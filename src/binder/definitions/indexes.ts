/** Indexes as parts of a table, whichever statement makes or rebuilds them. */
import {
  columnNumbered,
  type Index,
  indexesOf,
  type IndexKey,
  type StoredSql,
  type Table,
  type TableColumn,
} from '../../catalog/catalog.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { definitionOf } from '../../types/registry.ts';
import type { SqlType } from '../../types/sql-type.ts';
import { columnNameOf } from '../expressions/column-name.ts';
import { bindCondition } from '../expressions/expression.ts';
import { QueryLevel } from '../scope.ts';
import { expressionOf } from '../stored-sql.ts';
import { bindKeyExpression } from '../table-rules.ts';
import type { Draft } from './draft.ts';
import { chooseName, isConstraintName, isRelationName, placeBeside } from './new-names.ts';
import { checkIndexedRoutines } from './routines/indexes.ts';
import { type Bind, requireImmutable } from './stored-expressions.ts';

const MAXIMUM_COLUMNS = 32;

export type IndexShape = Pick<
  Index,
  | 'keys'
  | 'included'
  | 'predicate'
  | 'unique'
  | 'nullsNotDistinct'
  | 'method'
  | 'parameters'
  | 'comment'
>;

export const bindIndexKey: Bind = (node, scope) =>
  requireImmutable(
    bindKeyExpression(node, scope),
    'functions in index expression must be marked IMMUTABLE',
  );

export const bindIndexPredicate: Bind = (node, scope) =>
  requireImmutable(
    bindCondition(node, 'WHERE', scope),
    'functions in index predicate must be marked IMMUTABLE',
  );

export function plainKey({ number, type }: TableColumn): IndexKey {
  return { source: number, type, descending: false, nullsFirst: false };
}

export function addIndex(table: Table, name: string, shape: IndexShape, draft: Draft): Index {
  if (shape.keys.length + (shape.included?.length ?? 0) > MAXIMUM_COLUMNS) {
    const message = `cannot use more than ${MAXIMUM_COLUMNS} columns in an index`;
    throw new SqlError('tooManyColumns', message);
  }
  for (const { type } of shape.keys) requireOrder(type);
  const oid = draft.newOid();
  const identity = { oid, storageId: oid, table: table.oid, ...placeBeside(table, name) };
  draft.changeTable(table.oid, { indexes: [...draft.table(table.oid).indexes, oid] });
  const index = draft.put({ ...shape, kind: 'index', ...identity });
  checkIndexedRoutines(index, draft);
  return index;
}

export function requireOrder(type: SqlType): void {
  const definition = definitionOf(type);
  if (definition.compare) return;
  const message = `data type ${definition.displayName} has no default operator class for access method "btree"`;
  throw new SqlError('undefinedObject', message);
}

/** Gives the index new storage, which is filled from its table. */
export function rebuildIndex(index: Index, draft: Draft): void {
  draft.put({ ...index, storageId: draft.newOid() });
}

/** Gives the table and its indexes new and empty storage. */
export function replaceStorage(table: Table, draft: Draft): Table {
  for (const index of indexesOf(draft.catalog, table)) rebuildIndex(index, draft);
  const columns = table.columns.map((column) => ({ ...column, missingValue: undefined }));
  return draft.put({ ...table, storageId: draft.newOid(), columns });
}

export function chooseIndexName(
  table: Table,
  { keys, included = [] }: IndexShape,
  label: 'idx' | 'key' | 'pkey',
  { catalog }: Draft,
): string {
  const names = [...keys.map(({ source }) => source), ...included].map((source) =>
    typeof source === 'number' ? columnNumbered(table, source).name : expressionName(source),
  );
  const isTaken = (name: string) =>
    isRelationName(catalog, table.schema, name) ||
    (label !== 'idx' && isConstraintName(catalog, table.schema, name));
  return chooseName(table.name, label === 'pkey' ? [] : numbered(names), label, isTaken);
}

function expressionName(stored: StoredSql): string {
  const name = columnNameOf(expressionOf(stored), new QueryLevel());
  return name === '?column?' ? 'expr' : name;
}

/** A name that comes again gets a number. */
function numbered(names: readonly string[]): string[] {
  const seen = new Set<string>();
  for (const name of names) {
    let candidate = name;
    for (let number = 1; seen.has(candidate); number++) candidate = `${name}${number}`;
    seen.add(candidate);
  }
  return [...seen];
}
