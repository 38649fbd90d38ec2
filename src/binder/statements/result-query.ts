import type { SelectStmt } from 'libpg-query';
import type { BoundQuery } from '../bound-statement.ts';
import { bindQuery, finishQuery, type QueryResult } from '../queries/query.ts';
import type { Scope } from '../scope.ts';

/** A query whose rows go to the client. */
export function bindResultQuery(select: SelectStmt, scope: Scope): BoundQuery {
  return resultQuery(bindQuery(select, scope), scope);
}

export function resultQuery({ plan, outputs }: QueryResult, { statement }: Scope): BoundQuery {
  const output = outputs.map(({ column }) => column);
  const columns = outputs.map(({ name, column, origin }) => ({
    name,
    type: column.type,
    tableOid: origin?.tableOid ?? 0,
    columnNumber: origin?.columnNumber ?? 0,
  }));
  return { kind: 'query', query: finishQuery(plan, output, statement), columns };
}
