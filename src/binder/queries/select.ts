/**
 * A SELECT's clauses after FROM. Their expressions are all bound over the columns of FROM, and
 * only then is the plan stacked: filter, grouping, windows, projection, DISTINCT, sort and limit.
 */
import type { SelectStmt } from 'libpg-query';
import { isSetOperation } from '../../parser/nodes.ts';
import { isVolatile } from '../../plan/expression-analysis.ts';
import { TRUE } from '../../plan/expression-builders.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import { bindCondition } from '../expressions/expression.ts';
import { bindNamedWindows, declareWindows } from '../expressions/window-definition.ts';
import { isUntyped, withDefaultType } from '../resolution/coercion.ts';
import type { Operand, Scope } from '../scope.ts';
import { PendingCalls } from './expansion.ts';
import { bindGroupBy } from './group-by.ts';
import { Grouping } from './grouping.ts';
import { applyLimit, applyOrdering, bindOrdering, sortEarly } from './ordering.ts';
import { filter, project } from './plans.ts';
import { bindTargets, type Target, TargetList } from './targets.ts';
import { applyWindows, keysOf, mapWindowCalls } from './windows.ts';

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
  declareWindows(select.windowClause ?? [], scope);
  const list = new TargetList(bindTargets(select, scope));
  const where = whereClause && bindCondition(whereClause, 'WHERE', { ...scope, clause: 'WHERE' });
  const having =
    havingClause && bindCondition(havingClause, 'HAVING', { ...scope, clause: 'HAVING' });
  let ordering = bindOrdering(select, list, scope);
  if (isSetOperation(select)) list.refuseHiddenSortKeys();
  const groupBy = bindGroupBy(select, list, scope);
  const namedWindows = bindNamedWindows(scope);

  let plan = where ? filter(source, where) : source;
  let targets = list.all.map((target) =>
    keepUntyped ? target : { ...target, expression: withDefaultType(target, scope) },
  );
  const calls = new PendingCalls(scope.level.setCalls);
  let windowCalls = scope.level.windowCalls;
  const { aggregates, groupingCalls } = scope.level;
  if (select.groupClause || having || aggregates.length + groupingCalls.length > 0) {
    const grouping = new Grouping(
      calls.expandFor(plan, expressionsOf(groupBy.keys)),
      groupBy,
      scope,
    );
    targets = targets.map((target, at) => ({
      ...target,
      expression: grouping.liftTarget(target, at),
    }));
    const kept = having && grouping.lift({ expression: having, node: havingClause });
    for (const key of namedWindows.flatMap(keysOf)) grouping.lift(key);
    windowCalls = mapWindowCalls(windowCalls, (operand) => grouping.lift(operand));
    calls.mapOperands((expression) => grouping.lift({ expression }));
    plan = filter(grouping.plan(), kept ?? TRUE);
  }
  const windowKeys = windowCalls.flatMap(({ window }) => keysOf(window));
  plan = applyWindows(calls.expandFor(plan, expressionsOf(windowKeys)), windowCalls, scope);
  const sorted = ordering.sort.map(({ position }) => position);
  const sortKeys = sorted.map((position) => targets[position].expression);
  // Sorting first leaves each row's set in its own order, and makes volatile calls in the rows' order.
  const hasEffects = sorted.length > 0 && targets.some(({ expression }) => isVolatile(expression));
  const comesLast = ordering.distinctOn ? select.sortClause !== undefined : !ordering.distinct;
  const canWait = comesLast && !calls.areReadBy(sortKeys);
  if (canWait && (hasEffects || calls.count > 0)) {
    ({ plan, targets } = sortEarly(ordering, plan, targets, scope));
    ordering = { sort: [] };
  }
  plan = calls.expandAll(plan);

  const projected = projectTyped(plan, targets, scope);
  const ordered = applyOrdering(ordering, projected.plan, projected.columns);
  const sortColumns = sorted.flatMap((position) => projected.columns[position] ?? []);
  return {
    plan: applyLimit(select, ordered, sortColumns, scope),
    targets: targets.slice(0, list.visibleCount).map((target, index) => ({
      ...target,
      expression: projected.columns[index] ?? target.expression,
    })),
  };
}

function expressionsOf(operands: readonly Operand[]): Expression[] {
  return operands.map(({ expression }) => expression);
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
