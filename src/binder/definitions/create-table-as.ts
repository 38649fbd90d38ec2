/** CREATE TABLE AS and SELECT INTO. */
import type { CreateTableAsStmt, IntoClause, SelectStmt } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { unsupported } from '../../errors/sql-error.ts';
import type { BoundCreateTableAs, BoundDefinition } from '../bound-statement.ts';
import type { Scope } from '../scope.ts';
import { bindTopQuery, finishSelect } from '../changes/write-statement.ts';
import { columnsOfQuery } from './columns.ts';
import { addTable } from './create-table.ts';
import { Draft } from './draft.ts';
import { claimName, placeRelation } from './new-names.ts';

type Bound = BoundCreateTableAs | BoundDefinition;

const TAG = 'CREATE TABLE AS';

export function bindCreateTableAs(create: CreateTableAsStmt, scope: Scope): Bound {
  const query = required(create.query, 'query');
  if (!('SelectStmt' in query)) throw unsupported('EXPLAIN of CREATE TABLE AS EXECUTE');
  const into = { ...required(create.into, 'table'), ifNotExists: create.if_not_exists };
  return bindNewTable(query.SelectStmt, into, scope);
}

/** Gives nothing for a SELECT without INTO. */
export function bindSelectInto(select: SelectStmt, scope: Scope): Bound | undefined {
  let first = select;
  while (first.larg) first = first.larg;
  return first.intoClause && bindNewTable(withoutInto(select), first.intoClause, scope);
}

function withoutInto(select: SelectStmt): SelectStmt {
  return { ...select, intoClause: undefined, larg: select.larg && withoutInto(select.larg) };
}

function bindNewTable(
  select: SelectStmt,
  into: IntoClause & { readonly ifNotExists?: boolean },
  scope: Scope,
): Bound {
  const result = bindTopQuery(select, scope);
  const draft = new Draft(scope.statement);
  const placement = placeRelation({ ...required(into.rel, 'name'), location: undefined }, draft);
  if (!claimName(placement, draft, into.ifNotExists)) return draft.finish(TAG);
  const named = columnsOfQuery(result, into.colNames, 'too many column names were specified');
  const columns = named.map((column) => ({ ...column, notNull: false }));
  const table = addTable(placement, columns, into, draft);
  if (into.skipData) return draft.finish(TAG);
  const source = finishSelect(result, scope);
  return { kind: 'create-table-as', base: draft.work.base, catalog: draft.catalog, table, source };
}
