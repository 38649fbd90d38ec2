import type { CreateTableAsStmt, IntoClause, SelectStmt } from 'libpg-query';
import { findRelation, type Table, withRelation } from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { unsupported } from '../../errors/sql-error.ts';
import type { BoundCreateTableAs, BoundDefinition } from '../bound-statement.ts';
import { creationName } from '../names.ts';
import { bindQuery } from '../queries/query.ts';
import type { Scope } from '../scope.ts';
import {
  checkColumns,
  columnsOfQuery,
  definition,
  refuseStorageClauses,
  relationExists,
  skipping,
} from './definition.ts';
import { resultQuery } from './result-query.ts';

type Bound = BoundCreateTableAs | BoundDefinition;

const TAG = 'CREATE TABLE AS';

export function bindCreateTableAs(create: CreateTableAsStmt, scope: Scope): Bound {
  if (create.objtype === 'OBJECT_MATVIEW') throw unsupported('CREATE MATERIALIZED VIEW');
  const query = required(create.query, 'query');
  if (!('SelectStmt' in query)) throw unsupported('CREATE TABLE AS EXECUTE');
  const into = required(create.into, 'table');
  return bindNewTable(query.SelectStmt, into, create.if_not_exists ?? false, scope);
}

/** Gives nothing for a SELECT without INTO. */
export function bindSelectInto(select: SelectStmt, scope: Scope): Bound | undefined {
  let first = select;
  while (first.larg) first = first.larg;
  return first.intoClause && bindNewTable(withoutInto(select), first.intoClause, false, scope);
}

function withoutInto(select: SelectStmt): SelectStmt {
  return { ...select, intoClause: undefined, larg: select.larg && withoutInto(select.larg) };
}

function bindNewTable(
  select: SelectStmt,
  into: IntoClause,
  ifAbsent: boolean,
  scope: Scope,
): Bound {
  const { statement } = scope;
  const result = bindQuery(select, scope);
  const range = { ...required(into.rel, 'name'), location: undefined };
  const { schema, name } = creationName(range, statement);
  if (findRelation(statement.catalog, schema, name)) {
    if (!ifAbsent) throw relationExists(name);
    const notice = skipping('duplicateTable', relationExists(name).message);
    return definition(TAG, statement.catalog, [notice]);
  }
  refuseStorageClauses(into);
  const columns = columnsOfQuery(result, into.colNames, 'too many column names were specified').map(
    (column) => ({ ...column, notNull: false }),
  );
  checkColumns(columns, 'table');
  const table: Table = { kind: 'table', oid: statement.catalog.nextOid, schema, name, columns };
  const catalog = withRelation(statement.catalog, table);
  if (into.skipData) return definition(TAG, catalog);
  return { kind: 'create-table-as', catalog, table, query: resultQuery(result, scope).query };
}
