import type { SelectStmt } from 'libpg-query';
import { unsupported } from '../../errors/sql-error.ts';
import type { SqlType } from '../../types/sql-type.ts';
import type { BoundQuery, ResultColumn } from '../bound-statement.ts';
import { bindQuery, finishQuery, type QueryResult } from '../queries/query.ts';
import type { RangeColumn, Scope } from '../scope.ts';

/** A query whose rows go to the client. */
export function bindResultQuery(select: SelectStmt, scope: Scope): BoundQuery {
  return resultQuery(bindQuery(select, scope), scope);
}

export function resultQuery({ plan, outputs }: QueryResult, { statement }: Scope): BoundQuery {
  if (statement.steps.needed.length > 0) throw unsupported('row locking in this kind of statement');
  const output = outputs.map(({ column }) => column);
  const columns = outputs.map((each) => resultColumn(each, each.column.type));
  return { kind: 'query', query: finishQuery(plan, output, statement), columns };
}

export function resultColumn(
  { name, origin }: Pick<RangeColumn, 'name' | 'origin'>,
  type: SqlType,
): ResultColumn {
  return { name, type, tableOid: origin?.tableOid ?? 0, columnNumber: origin?.columnNumber ?? 0 };
}
