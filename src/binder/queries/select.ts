/**
 * A SELECT's clauses after FROM. Their expressions are all bound over the columns of FROM, and
 * only then is the plan stacked: filter, grouping, projection, DISTINCT, sort and limit.
 */
import type { SelectStmt } from 'libpg-query';
import { isSetOperation } from '../../parser/nodes.ts';
import type { Column } from '../../plan/expression.ts';
import type { FunctionScan, LogicalPlan } from '../../plan/logical.ts';
import { bindCondition } from '../expressions/expression.ts';
import { isUntyped, withDefaultType } from '../resolution/coercion.ts';
import type { Scope } from '../scope.ts';
import { bindGroupKeys, Grouping } from './grouping.ts';
import { applyLimit, applyOrdering, bindOrdering } from './ordering.ts';
import { filter, join, ONE_ROW, project } from './plans.ts';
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
  const ordering = bindOrdering(select, list, scope);
  if (isSetOperation(select)) list.refuseHiddenSortKeys();
  const keys = bindGroupKeys(select.groupClause ?? [], list, scope);

  let plan = where ? filter(source, where) : source;
  let targets = list.all.map((target) =>
    keepUntyped ? target : { ...target, expression: withDefaultType(target, scope) },
  );
  let { setFunction } = scope.level;
  if (select.groupClause || having || scope.level.aggregates.length > 0) {
    const grouping = new Grouping(plan, keys, scope);
    targets = targets.map((target) => ({ ...target, expression: grouping.lift(target) }));
    plan = grouping.plan;
    if (having) plan = filter(plan, grouping.lift({ expression: having, node: havingClause }));
    setFunction &&= {
      ...setFunction,
      operands: setFunction.operands.map((expression) => grouping.lift({ expression })),
    };
  }
  if (setFunction) plan = expandRows(plan, setFunction);

  const projected = projectTyped(plan, targets, scope);
  return {
    plan: applyLimit(select, applyOrdering(ordering, projected.plan, projected.columns), scope),
    targets: targets.slice(0, list.visibleCount).map((target, index) => ({
      ...target,
      expression: projected.columns[index] ?? target.expression,
    })),
  };
}

function expandRows(input: LogicalPlan, scan: FunctionScan): LogicalPlan {
  if (input === ONE_ROW) return scan;
  const dependent = scan.operands.some((operand) => operand.kind !== 'constant');
  return join('inner', input, scan, { dependent });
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
