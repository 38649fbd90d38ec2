/** A materialized view is a table that keeps the query which fills it. */
import type { CreateTableAsStmt, RefreshMatViewStmt } from 'libpg-query';
import { indexesOf, type StoredSql, type Table } from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { forEachField, unwrap } from '../../parser/nodes.ts';
import type { ParsedStatement } from '../../parser/parse.ts';
import type { BoundCreateTableAs, BoundDefinition, BoundRefresh } from '../bound-statement.ts';
import { bindTopQuery, bindWrite, finishSelect } from '../changes/write-statement.ts';
import { bindQuery } from '../queries/query.ts';
import type { Scope, StatementState } from '../scope.ts';
import { Recording, replayStored } from '../stored-sql.ts';
import { columnsOfQuery } from './columns.ts';
import { addTable } from './create-table.ts';
import { Draft } from './draft.ts';
import { replaceStorage } from './indexes.ts';
import { claimName, placeRelation } from './new-names.ts';
import { SourceText } from './source-text.ts';
import { lockedRelation } from './targets.ts';

const CREATE = 'CREATE MATERIALIZED VIEW';
export const REFRESH = 'REFRESH MATERIALIZED VIEW';

const refused = (message: string) => new SqlError('featureNotSupported', message);

export function bindMaterializedView(
  create: CreateTableAsStmt,
  parsed: ParsedStatement,
  scope: Scope,
): BoundCreateTableAs | BoundDefinition {
  const { statement } = scope;
  const into = required(create.into, 'view');
  const range = { ...required(into.rel, 'name'), location: undefined };
  forEachField(create.query, (name) => {
    if (name === 'ParamRef')
      throw refused('materialized views may not be defined using bound parameters');
  });
  const recording = new Recording();
  const result = bindTopQuery(unwrap(create.query, 'SelectStmt'), { ...scope, recording });
  const query = recording.store(parsed, new SourceText(parsed).materializedQuery());
  checkQuery(query, statement);
  if (range.relpersistence === 'u') throw refused('materialized views cannot be unlogged');

  const draft = new Draft(statement);
  const placement = placeRelation(range, draft);
  if (!claimName(placement, draft, create.if_not_exists)) return draft.finish(CREATE);
  const named = columnsOfQuery(result, into.colNames, 'too many column names were specified');
  const columns = named.map((column) => ({ ...column, notNull: false }));
  const materialized = { query, isPopulated: !into.skipData };
  const table = draft.put({ ...addTable(placement, columns, into, draft), materialized });
  if (into.skipData) return draft.finish(CREATE);
  const source = finishSelect(result, scope);
  return { kind: 'create-table-as', base: draft.work.base, catalog: draft.catalog, table, source };
}

function checkQuery({ relations }: StoredSql, { steps, catalog }: StatementState): void {
  if (steps.modifying.length > 0) {
    throw refused('materialized views must not use data-modifying statements in WITH');
  }
  if (relations.some(({ oid }) => catalog.relations.get(oid)?.temporary)) {
    throw refused('materialized views must not use temporary tables or views');
  }
}

export function bindRefresh(
  { relation: range, concurrent, skipData }: RefreshMatViewStmt,
  scope: Scope,
): BoundRefresh | BoundDefinition {
  const { statement } = scope;
  const draft = new Draft(statement);
  const old = lockedRelation(range, concurrent ? 'exclusive' : 'access exclusive', draft);
  if (old.kind !== 'table' || !old.materialized) {
    throw refused(`"${old.name}" is not a materialized view`);
  }
  const { query } = old.materialized;
  const bindSource = () => finishSelect(replayStored(query, scope, bindQuery), scope);
  if (concurrent) {
    checkConcurrent(old, skipData, statement);
    statement.isRefresh = true;
    const emptying = required(bindWrite({ DeleteStmt: { relation: range } }, scope), 'DELETE');
    return { kind: 'refresh', emptying, table: old, source: bindSource(), indexes: [] };
  }
  const source = skipData ? undefined : bindSource();
  draft.work.requireSettled(old, REFRESH);
  const table = replaceStorage({ ...old, materialized: { query, isPopulated: !skipData } }, draft);
  const emptying = draft.finish(REFRESH);
  if (!source) return emptying;
  const indexes = indexesOf(draft.catalog, table);
  return { kind: 'refresh', emptying, table: { ...table, indexes: [] }, source, indexes };
}

function checkConcurrent(view: Table, skipData: boolean | undefined, statement: StatementState) {
  if (!view.materialized?.isPopulated) {
    throw refused('CONCURRENTLY cannot be used when the materialized view is not populated');
  }
  if (skipData) {
    const message = 'CONCURRENTLY and WITH NO DATA options cannot be used together';
    throw new SqlError('syntaxError', message);
  }
  const hasKey = indexesOf(statement.catalog, view).some(
    ({ unique, predicate, keys }) =>
      unique && !predicate && keys.every(({ source }) => typeof source === 'number'),
  );
  if (hasKey) return;
  const message = `cannot refresh materialized view "${view.schema}.${view.name}" concurrently`;
  throw new SqlError('objectNotInPrerequisiteState', message, {
    hint: 'Create a unique index with no WHERE clause on one or more columns of the materialized view.',
  });
}

export function refuseUnpopulated({ unpopulated }: StatementState): void {
  if (!unpopulated) return;
  const message = `materialized view "${unpopulated.name}" has not been populated`;
  throw new SqlError('objectNotInPrerequisiteState', message, {
    hint: 'Use the REFRESH MATERIALIZED VIEW command.',
  });
}
