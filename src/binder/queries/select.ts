/**
 * A SELECT's clauses after FROM. Their expressions are all bound over the columns of FROM, and
 * only then is the plan stacked: filter, grouping, projection, DISTINCT, sort and limit.
 */
import type { SelectStmt } from 'libpg-query';
import { isSetOperation } from '../../parser/nodes.ts';
import type { Column } from '../../plan/expression.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import { bindCondition } from '../expressions/expression.ts';
import { isUntyped, withDefaultType } from '../resolution/coercion.ts';
import type { Scope } from '../scope.ts';
import { PendingCalls } from './expansion.ts';
import { bindGroupKeys, Grouping } from './grouping.ts';
import { applyLimit, applyOrdering, bindOrdering, sortEarly } from './ordering.ts';
import { filter, project } from './plans.ts';
import { bindTargets, type Target, TargetList } from './targets.ts';

export interface SelectResult {
  readonly plan: LogicalPlan;
  /** Each is a column of the plan, unless it was left untyped. */
  readonly targets: readonly Target[];
}

export function bindSelect(
  select: SelectStmt,
  source: LogicalPlan,
  scope: Scope,
  keepUntyped: boolean,
): SelectResult {
  const { whereClause, havingClause } = select;
  const list = new TargetList(bindTargets(select, scope));
  const where = whereClause && bindCondition(whereClause, 'WHERE', { ...scope, clause: 'WHERE' });
  const having =
    havingClause && bindCondition(havingClause, 'HAVING', { ...scope, clause: 'HAVING' });
  let ordering = bindOrdering(select, list, scope);
  if (isSetOperation(select)) list.refuseHiddenSortKeys();
  const keys = bindGroupKeys(select.groupClause ?? [], list, scope);

  let plan = where ? filter(source, where) : source;
  let targets = list.all.map((target) =>
    keepUntyped ? target : { ...target, expression: withDefaultType(target, scope) },
  );
  const calls = new PendingCalls(scope.level.setCalls);
  if (select.groupClause || having || scope.level.aggregates.length > 0) {
    plan = calls.expandFor(
      plan,
      keys.map(({ expression }) => expression),
    );
    const grouping = new Grouping(plan, keys, scope);
    targets = targets.map((target) => ({ ...target, expression: grouping.lift(target) }));
    plan = grouping.plan;
    if (having) plan = filter(plan, grouping.lift({ expression: having, node: havingClause }));
    calls.mapOperands((expression) => grouping.lift({ expression }));
  }
  const sortKeys = ordering.sort.map(({ position }) => targets[position].expression);
  // Sorting first leaves each row's set in its own order, and lets a LIMIT spare calls.
  if (!ordering.distinct && !ordering.distinctOn && calls.canWaitFor(sortKeys)) {
    ({ plan, targets } = sortEarly(ordering, plan, targets, scope));
    ordering = { sort: [] };
  }
  plan = calls.expandAll(plan);

  const projected = projectTyped(plan, targets, scope);
  return {
    plan: applyLimit(select, applyOrdering(ordering, projected.plan, projected.columns), scope),
    targets: targets.slice(0, list.visibleCount).map((target, index) => ({
      ...target,
      expression: projected.columns[index] ?? target.expression,
    })),
  };
}

/** Gives each target's column, or none for an untyped one. */
function projectTyped(
  input: LogicalPlan,
  targets: readonly Target[],
  { statement }: Scope,
): { plan: LogicalPlan; columns: (Column | undefined)[] } {
  const typed = targets.filter(({ expression }) => !isUntyped(expression));
  const { plan, columns } = project(input, typed, statement.columns);
  let next = 0;
  return {
    plan,
    columns: targets.map(({ expression }) => (isUntyped(expression) ? undefined : columns[next++])),
  };
}
