import type { SqlType } from '../../types/sql-type.ts';
import type { BoundQuery, ResultColumn } from '../bound-statement.ts';
import { finishQuery, type QueryResult } from '../queries/query.ts';
import type { RangeColumn, Scope } from '../scope.ts';

/** A query whose rows go to the client. */
export function resultQuery({ plan, outputs }: QueryResult, { statement }: Scope): BoundQuery {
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
