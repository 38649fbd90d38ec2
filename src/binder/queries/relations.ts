import type { RangeVar } from 'libpg-query';
import type { Relation, Table, View } from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { Column } from '../../plan/expression.ts';
import { relationName, requireRelation } from '../names.ts';
import type { Scope } from '../scope.ts';
import { isReplaying, replayStored } from '../stored-sql.ts';
import { singleSource, type Source } from './from.ts';
import type { Projection } from './plans.ts';
import { bindQuery } from './query.ts';

/** A name in FROM: a CTE, a table or a view. */
export function bindNamedSource(range: RangeVar, scope: Scope): Source {
  const { relname: name = '', schemaname, alias } = range;
  const shownAs = alias?.aliasname ?? name;
  const common = schemaname ? undefined : scope.commonTables.find((table) => table.name === name);
  if (common) {
    const { plan, outputs } = common.read(shownAs);
    return singleSource(plan, { name, columns: outputs }, alias, scope);
  }
  const { relation, columnNames } = resolveRelation(range, scope);
  const { plan, columns } =
    relation.kind === 'table' ? scanTable(relation, shownAs, scope) : expandView(relation, scope);
  const entries = columnNames.map((columnName, index) => ({
    name: columnName,
    column: columns[index],
    origin: { tableOid: relation.oid, columnNumber: index + 1 },
  }));
  return singleSource(plan, { name, columns: entries, relation }, alias, scope);
}

function resolveRelation(
  range: RangeVar,
  { statement, recording, replay }: Scope,
): { relation: Relation; columnNames: readonly string[] } {
  const { location = 0 } = range;
  if (replay) {
    const binding = replay.stored.relations.find((stored) => stored.location === location);
    const { oid, columnNames } = required(binding, 'stored relation');
    return { relation: required(statement.catalog.relations.get(oid), 'relation'), columnNames };
  }
  const relation = requireRelation(relationName(range, statement), statement);
  const columnNames = relation.columns.map(({ name }) => name);
  recording?.noteRelation({ location, oid: relation.oid, columnNames });
  return { relation, columnNames };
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
