import type { RangeVar } from 'libpg-query';
import {
  type ColumnBinding,
  positionOf,
  type Relation,
  type Sequence,
  type Table,
  type View,
} from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { constant } from '../../plan/expression-builders.ts';
import type { Column } from '../../plan/expression.ts';
import type { TableLockMode } from '../../storage/locks/modes.ts';
import { BIGINT, sqlType, TEXT, TypeOid } from '../../types/sql-type.ts';
import { callBuiltIn } from '../expressions/function-call.ts';
import { relationName, requireRelation } from '../names.ts';
import type { RangeColumn, Scope } from '../scope.ts';
import { isReplaying, replayStored } from '../stored-sql.ts';
import { singleSource, type Source } from './from.ts';
import { ONE_ROW, project, type Projection } from './plans.ts';
import { bindQuery } from './query.ts';
import { bindSessionView } from './session-views.ts';

export interface ResolvedRelation {
  readonly relation: Relation;
  /** What the SQL knows its schema and columns by. Stored SQL keeps the names that it was written with. */
  readonly schema: string;
  readonly columns: readonly ColumnBinding[];
}

const SEQUENCE_COLUMNS = ['last_value', 'log_cnt', 'is_called'];

/** A name in FROM: a CTE, a table, a view or a sequence. */
export function bindNamedSource(range: RangeVar, scope: Scope): Source {
  const { relname: name = '', schemaname, alias } = range;
  const shownAs = alias?.aliasname ?? name;
  const common = schemaname ? undefined : scope.commonTables.find((table) => table.name === name);
  if (common) {
    const { plan, outputs } = common.read(shownAs, range.location, scope);
    return singleSource(plan, { name, columns: outputs }, alias, scope);
  }
  const sessionView = bindSessionView(range, scope);
  if (sessionView) return sessionView;
  const resolved = resolveRelation(range, scope, 'access share');
  const { relation, schema } = resolved;
  const { plan, columns } = readRelation(relation, range, scope);
  const item = {
    name,
    columns: rangeColumns(resolved, columns, scope),
    allColumns: columns,
    relation: relation.schema === schema ? relation : { ...relation, schema },
  };
  return singleSource(plan, item, alias, scope);
}

export function resolveRelation(
  range: RangeVar,
  { statement, recording, replay }: Scope,
  mode: TableLockMode,
): ResolvedRelation {
  const { location = 0 } = range;
  if (replay) {
    const binding = replay.stored.relations.find((stored) => stored.location === location);
    const { oid, schema, columns } = required(binding, 'stored relation');
    statement.lock(oid, mode);
    return {
      relation: required(statement.catalog.relations.get(oid), 'relation'),
      schema,
      columns,
    };
  }
  const relation = requireRelation(relationName(range, statement), statement);
  const { oid, schema } = relation;
  statement.lock(oid, mode);
  const columns = columnBindings(relation);
  recording?.noteRelation({ location, oid, schema, columns });
  return { relation, schema, columns };
}

export function columnBindings(relation: Relation): ColumnBinding[] {
  switch (relation.kind) {
    case 'table':
      return relation.columns.map(({ name, number }) => ({ name, number }));
    case 'view':
      return relation.columns.map(({ name }, index) => ({ name, number: index + 1 }));
    case 'sequence':
      return SEQUENCE_COLUMNS.map((name, index) => ({ name, number: index + 1 }));
    case 'index':
      return [];
  }
}

/**
 * Names `columns`, which are all that the relation has now. One that stored SQL knew and never used
 * may be gone, but keeps its place for a list of aliases.
 */
export function rangeColumns(
  { relation, columns: bindings }: ResolvedRelation,
  columns: readonly Column[],
  { statement }: Scope,
): RangeColumn[] {
  return bindings.map(({ name, number }) => {
    const isInPlace = relation.kind !== 'table' || relation.columns[number - 1]?.number === number;
    const position = isInPlace ? number - 1 : positionOf(relation, number);
    const column = position < 0 ? statement.columns.create(name, TEXT) : columns[position];
    return { name, column, origin: { tableOid: relation.oid, columnNumber: number } };
  });
}

function readRelation(relation: Relation, { alias, location }: RangeVar, scope: Scope): Projection {
  switch (relation.kind) {
    case 'table':
      if (relation.materialized?.isPopulated === false) scope.statement.unpopulated = relation;
      return scanTable(relation, alias?.aliasname ?? relation.name, scope);
    case 'view':
      return expandView(relation, scope);
    case 'sequence':
      return readSequence(relation, scope);
    case 'index':
      throw new SqlError('wrongObjectType', `"${relation.name}" is an index`, { location });
  }
}

export function scanTable(table: Table, alias: string, { statement }: Scope): Projection {
  const { oid, schema, name } = table;
  const columns: Column[] = table.columns.map((column) =>
    statement.columns.create(column.name, column.type, alias),
  );
  const sources = table.columns.map(({ notNull }, position) => ({
    column: columns[position],
    position,
    notNull,
  }));
  return { plan: { kind: 'scan', table: { oid, schema, name, alias }, sources }, columns };
}

function expandView(view: View, scope: Scope): Projection {
  if (isReplaying(view.query, scope)) {
    const message = `infinite recursion detected in rules for relation "${view.name}"`;
    throw new SqlError('invalidObjectDefinition', message);
  }
  const { plan, outputs } = replayStored(view.query, scope, bindQuery);
  return { plan, columns: outputs.map(({ column }) => column) };
}

/** `log_cnt` is about PostgreSQL's own log, and is always zero. */
function readSequence({ oid }: Sequence, scope: Scope): Projection {
  const state = (name: string) =>
    callBuiltIn(name, undefined, scope, [constant(BigInt(oid), sqlType(TypeOid.regclass))]);
  const values = [state('pg_sequence_value'), constant(0n, BIGINT), state('pg_sequence_is_called')];
  const wanted = SEQUENCE_COLUMNS.map((name, at) => ({ name, expression: values[at] }));
  return project(ONE_ROW, wanted, scope.statement.columns);
}
