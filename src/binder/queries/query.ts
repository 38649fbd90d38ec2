import type { SelectStmt } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { isSetOperation } from '../../parser/nodes.ts';
import type { Column } from '../../plan/expression.ts';
import type { LogicalPlan, LogicalQuery } from '../../plan/logical.ts';
import { nestedScope, type RangeColumn, type Scope, type StatementState } from '../scope.ts';
import { bindLockingSelect, refuseLockingInSetOperation } from '../changes/locking.ts';
import { withCommonTables } from './common-tables.ts';
import { bindFrom } from './from.ts';
import { bindSelect, type SelectResult } from './select.ts';
import { bindSetOperation } from './set-operations.ts';
import { evaluateVolatileOnce } from './single-evaluation.ts';
import { bindValues } from './values.ts';

export interface QueryResult {
  /** It may give more columns than the outputs, such as those that it sorts by. */
  readonly plan: LogicalPlan;
  readonly outputs: readonly RangeColumn[];
}

export function bindQuery(select: SelectStmt, outer: Scope): QueryResult {
  const { plan, targets } = bindBody(select, outer, false);
  const outputs = targets.map(({ name, expression, origin, node }) => {
    const column = required(expression.kind === 'column' ? expression : undefined, 'column');
    return { name, column, origin, node };
  });
  return { plan, outputs };
}

/** Leaves untyped literals and parameters out of the plan, for a UNION or an INSERT to type. */
export function bindUntypedQuery(select: SelectStmt, outer: Scope): SelectResult {
  return bindBody(select, outer, true);
}

function bindBody(select: SelectStmt, outer: Scope, keepUntyped: boolean): SelectResult {
  refuseMissingClauses(select);
  const bind = () => bindClauses(select, outer, keepUntyped);
  return select.lockingClause ? bindLockingSelect(select, outer, bind) : bind()[0];
}

function bindClauses(
  select: SelectStmt,
  outer: Scope,
  keepUntyped: boolean,
): [SelectResult, Scope] {
  const scope = withCommonTables(select.withClause, select, nestedScope(outer));
  const source = isSetOperation(select)
    ? bindSetOperation(select, scope)
    : select.valuesLists
      ? bindValues(select.valuesLists, scope)
      : bindFrom(select.fromClause ?? [], scope);
  const inner = { ...scope, items: source.items };
  return [bindSelect(select, source.plan, inner, keepUntyped), inner];
}

function refuseMissingClauses(select: SelectStmt): void {
  if (select.intoClause) {
    throw new SqlError('syntaxError', 'SELECT ... INTO is not allowed here', {
      location: select.intoClause.rel?.location,
    });
  }
  if (isSetOperation(select)) refuseLockingInSetOperation(select);
}

export function finishQuery(
  plan: LogicalPlan,
  output: readonly Column[],
  { shared, columns, volatileCalls }: StatementState,
): LogicalQuery {
  const finish = (part: LogicalPlan) =>
    volatileCalls > 0 ? evaluateVolatileOnce(part, columns) : part;
  return {
    plan: finish(plan),
    output,
    shared: shared.map((entry) => ({ ...entry, plan: finish(entry.plan) })),
    nextColumnId: columns.nextId,
  };
}
