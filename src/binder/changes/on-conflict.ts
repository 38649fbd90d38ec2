import type { InsertStmt, OnConflictClause } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { TRUE } from '../../plan/expression-builders.ts';
import { outputColumns } from '../../plan/logical-structure.ts';
import { bindCondition } from '../expressions/expression.ts';
import { filter } from '../queries/plans.ts';
import type { Scope } from '../scope.ts';
import { bindArbiters } from './arbiters.ts';
import type { OnConflict } from './bound-write.ts';
import { compute, inputRow, inputsFrom, rowQuery } from './row-query.ts';
import { bindSetList, withRowSubqueries } from './set-list.ts';
import { bindTarget, withViewColumns, type WriteTarget } from './target.ts';

export function bindOnConflict(insert: InsertStmt, target: WriteTarget, scope: Scope): OnConflict {
  const clause = required(insert.onConflictClause, 'ON CONFLICT');
  const { action, infer, location } = clause;
  if (action === 'ONCONFLICT_UPDATE' && !infer) {
    const message = 'ON CONFLICT DO UPDATE requires inference specification or constraint name';
    const hint = 'For example, ON CONFLICT (column_name).';
    throw new SqlError('syntaxError', message, { location, hint });
  }
  const arbiters = bindArbiters(infer, target, { ...scope, items: [target.item] });
  const named = infer !== undefined;
  if (action !== 'ONCONFLICT_UPDATE') return { arbiters, named };
  const range = { ...insert.relation, alias: { aliasname: 'excluded' } };
  const excluded = bindTarget(range, 'INSERT', scope);
  return { arbiters, named, update: bindUpdate(clause, target, excluded, scope) };
}

function bindUpdate(
  { targetList, whereClause }: OnConflictClause,
  target: WriteTarget,
  excluded: WriteTarget,
  outer: Scope,
): OnConflict['update'] {
  const { statement } = outer;
  const scope: Scope = { ...outer, clause: 'WHERE', items: [target.item, excluded.item] };
  const set = bindSetList(targetList, { ...target, command: 'UPDATE' }, scope);
  const condition = whereClause ? bindCondition(whereClause, 'WHERE', scope) : TRUE;
  const values = rowQuery(statement, () => {
    const columns = [target, excluded].flatMap(({ scan }) => outputColumns(scan));
    const stored = inputRow(inputsFrom(0, columns), statement);
    const both = withViewColumns(excluded, withViewColumns(target, stored));
    return compute(withRowSubqueries(filter(both, condition), set), set.values, statement);
  });
  return { positions: set.positions, values, condition };
}
