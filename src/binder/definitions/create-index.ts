/** CREATE INDEX and REINDEX. */
import type { IndexElem, IndexStmt, Node, ReindexStmt } from 'libpg-query';
import {
  allTables,
  type Index,
  indexesOf,
  type IndexKey,
  type StoredSql,
  type Table,
  type TableColumn,
} from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { namesOf, unwrap } from '../../parser/nodes.ts';
import { SYSTEM_COLUMNS } from '../missing-features.ts';
import { qualifiedName } from '../names.ts';
import { booleanOption, optionsOf, unrecognizedOption } from '../statements/options.ts';
import { checkCollation } from '../types/collations.ts';
import type { Draft } from './draft.ts';
import {
  addIndex,
  bindIndexKey,
  bindIndexPredicate,
  chooseIndexName,
  type IndexShape,
  plainKey,
  rebuildIndex,
} from './indexes.ts';
import { claimName, placeBeside } from './new-names.ts';
import { checkOperatorClass } from './operator-classes.ts';
import { checkTablespace, unknownAccessMethod } from './storage-clauses.ts';
import { storageParameters } from './storage-parameters.ts';
import { storeRowExpression } from './stored-expressions.ts';
import { existingSchema, findColumn, lockedRelation, notForKind, notOfKind } from './targets.ts';

const MISSING_METHODS = ['gin', 'gist', 'spgist', 'brin'];

/** Its lock keeps writers out, and also other builds, since each replaces the table's definition. */
export function createIndex(create: IndexStmt, draft: Draft): void {
  if (create.concurrent) draft.work.standalone = 'CREATE INDEX CONCURRENTLY';
  const table = lockedRelation(create.relation, 'share row exclusive', draft);
  if (table.kind !== 'table') {
    throw notForKind(table, `cannot create index on relation "${table.name}"`);
  }
  draft.work.requireSettled(table, 'CREATE INDEX');
  const shape = shapeOf(table, create, draft);
  const name = create.idxname ?? chooseIndexName(table, shape, 'idx', draft);
  if (claimName({ ...placeBeside(table, name), kind: 'index' }, draft, create.if_not_exists)) {
    addIndex(table, name, shape, draft);
  }
}

function shapeOf(table: Table, create: IndexStmt, draft: Draft): IndexShape {
  const { accessMethod: method = 'btree', whereClause } = create;
  checkTablespace(create.tableSpace);
  checkMethod(method, create);
  return {
    ...(whereClause && { predicate: predicateOf(table, whereClause, draft) }),
    keys: elementsOf(create.indexParams).map((element) => keyOf(table, element, draft)),
    included: elementsOf(create.indexIncludingParams).map((it) => includedColumn(table, it).number),
    unique: create.unique ?? false,
    nullsNotDistinct: create.nulls_not_distinct ?? false,
    ...(method === 'hash' && { method }),
    ...storageParameters(create.options, 'index'),
  };
}

function elementsOf(nodes: readonly Node[] = []): IndexElem[] {
  return nodes.map((node) => unwrap(node, 'IndexElem'));
}

function checkMethod(method: string, create: IndexStmt): void {
  if (method === 'btree') return;
  if (MISSING_METHODS.includes(method)) throw unsupported(`index access method "${method}"`);
  if (method !== 'hash') throw unknownAccessMethod(method);
  const [first, ...others] = elementsOf(create.indexParams);
  const lacking = [
    create.unique && 'unique indexes',
    create.indexIncludingParams && 'included columns',
    others.length > 0 && 'multicolumn indexes',
    first.ordering !== 'SORTBY_DEFAULT' && 'ASC/DESC options',
    first.nulls_ordering !== 'SORTBY_NULLS_DEFAULT' && 'NULLS FIRST/LAST options',
  ].find((feature) => typeof feature === 'string');
  if (lacking === undefined) return;
  throw new SqlError('featureNotSupported', `access method "hash" does not support ${lacking}`);
}

function predicateOf(table: Table, node: Node, draft: Draft): StoredSql {
  const span = () => draft.source.afterKeyword(node);
  const written = { node, clause: 'index predicates', bind: bindIndexPredicate, span } as const;
  return storeRowExpression(table, written, draft).stored;
}

function keyOf(table: Table, element: IndexElem, draft: Draft): IndexKey {
  const { statement } = draft;
  const { expr, collation, opclass, ordering, nulls_ordering: nulls } = element;
  const { source, type } = expr
    ? expressionKey(table, expr, draft)
    : plainKey(columnOf(table, element));
  if (collation) checkCollation({ collname: collation }, type, statement);
  const operatorClass = opclass && qualifiedName(namesOf(opclass), statement).name;
  if (operatorClass) checkOperatorClass(operatorClass, type);
  if (element.opclassopts) {
    throw new SqlError('invalidParameterValue', `operator class ${operatorClass} has no options`);
  }
  const descending = ordering === 'SORTBY_DESC';
  const nullsFirst = nulls === 'SORTBY_NULLS_DEFAULT' ? descending : nulls === 'SORTBY_NULLS_FIRST';
  return { source, type, descending, nullsFirst, ...(operatorClass && { operatorClass }) };
}

/** A column in parentheses is as good as the column. */
function expressionKey(table: Table, node: Node, draft: Draft): Pick<IndexKey, 'source' | 'type'> {
  const span = () => draft.source.indexKey(node);
  const written = { node, clause: 'index expressions', bind: bindIndexKey, span } as const;
  const { stored, expression } = storeRowExpression(table, written, draft);
  if (expression.kind === 'column') return plainKey(columnOf(table, expression));
  return { source: stored, type: expression.type };
}

function columnOf(table: Table, { name = '' }: { name?: string }): TableColumn {
  const column = findColumn(table, name);
  if (column) return column;
  if (SYSTEM_COLUMNS.has(name)) throw unsupported('index creation on system columns');
  throw new SqlError('undefinedColumn', `column "${name}" does not exist`);
}

function includedColumn(table: Table, element: IndexElem): TableColumn {
  if (element.expr) {
    throw new SqlError('featureNotSupported', 'expressions are not supported in included columns');
  }
  const stray = [
    element.collation && 'a collation',
    element.opclass && 'an operator class',
    element.ordering !== 'SORTBY_DEFAULT' && 'ASC/DESC options',
    element.nulls_ordering !== 'SORTBY_NULLS_DEFAULT' && 'NULLS FIRST/LAST options',
  ].find((clause) => typeof clause === 'string');
  if (stray === undefined) return columnOf(table, element);
  throw new SqlError('invalidObjectDefinition', `including column does not support ${stray}`);
}

export function reindex(syntax: ReindexStmt, draft: Draft): void {
  for (const option of optionsOf(syntax.params)) {
    const { defname: name = '', location } = option;
    if (name === 'tablespace' || (name === 'verbose' && booleanOption(option))) {
      throw unsupported(`REINDEX option ${name.toUpperCase()}`, location);
    }
    if (name !== 'concurrently' && name !== 'verbose') throw unrecognizedOption('REINDEX', option);
    if (booleanOption(option)) draft.work.standalone = 'REINDEX CONCURRENTLY';
  }
  for (const index of reindexed(syntax, draft)) {
    draft.statement.lock(index.table, 'access exclusive');
    draft.work.requireSettled(draft.table(index.table), 'REINDEX');
    rebuildIndex(index, draft);
  }
}

function reindexed(syntax: ReindexStmt, draft: Draft): Index[] {
  const kind = required(syntax.kind, 'kind').replace('REINDEX_OBJECT_', '');
  if (!syntax.relation) {
    draft.work.standalone = `REINDEX ${kind}`;
    return tablesIn(kind, syntax.name, draft).flatMap((table) => indexesOf(draft.catalog, table));
  }
  const relation = lockedRelation(syntax.relation, 'access exclusive', draft);
  if (kind === 'INDEX' && relation.kind === 'index') return [relation];
  if (kind === 'INDEX') throw notOfKind(relation, 'index');
  if (relation.kind !== 'table') {
    throw new SqlError('wrongObjectType', `"${relation.name}" is not a table or materialized view`);
  }
  if (relation.indexes.length === 0) {
    draft.notice(`table "${relation.name}" has no indexes to reindex`);
  }
  return indexesOf(draft.catalog, relation);
}

function tablesIn(kind: string, name: string | undefined, draft: Draft): Table[] {
  const tables = allTables(draft.catalog).filter(({ temporary }) => !temporary);
  if (kind === 'SCHEMA') {
    const schema = existingSchema(required(name, 'schema'), draft);
    return tables.filter((table) => table.schema === schema.name);
  }
  if (name !== undefined && name !== draft.statement.context.database) {
    throw new SqlError('featureNotSupported', 'can only reindex the currently open database');
  }
  return kind === 'DATABASE' ? tables : [];
}
