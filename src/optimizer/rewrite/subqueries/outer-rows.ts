import type { Column, ColumnFactory } from '../../../plan/expression.ts';
import { inputsOf } from '../../../plan/logical-structure.ts';
import type { LogicalPlan } from '../../../plan/logical.ts';
import { columnSet } from '../analysis/columns.ts';
import { isRepeatable } from '../analysis/effects.ts';
import { copyPlan, type PlanCopy } from '../traversal.ts';

/** A copy may hold earlier subqueries' copies, so without a bound plans could double each time. */
const MOST_OPERATORS_COPIED = 40;

/** A second plan for the values of these outer columns, when one can be had cheaply. */
export function copyOfOuterRows(
  outer: LogicalPlan,
  used: readonly Column[],
  columns: ColumnFactory,
): PlanCopy | undefined {
  const source = sourceOf(outer, used);
  const isCopyable = operatorCount(source) <= MOST_OPERATORS_COPIED && isRepeatable(source);
  return isCopyable ? copyPlan(source, columns) : undefined;
}

/** Skips the operators that keep every row and add none of the columns. */
function sourceOf(plan: LogicalPlan, used: readonly Column[]): LogicalPlan {
  const keepsRows =
    plan.kind === 'project' ||
    plan.kind === 'sort' ||
    (plan.kind === 'join' && ['left', 'single', 'mark'].includes(plan.type));
  if (!keepsRows) return plan;
  const [input] = inputsOf(plan);
  return used.every(({ id }) => columnSet(input).has(id)) ? sourceOf(input, used) : plan;
}

function operatorCount(plan: LogicalPlan): number {
  return inputsOf(plan).reduce((count, input) => count + operatorCount(input), 1);
}
