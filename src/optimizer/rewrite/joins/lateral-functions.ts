import { isTrue } from '../../../plan/expression-builders.ts';
import type { Expand, LogicalPlan } from '../../../plan/logical.ts';
import { expansionOf } from '../../../plan/set-calls.ts';
import { extend, filter, isOneRow, isPassThrough } from '../builders.ts';

/** An expansion takes its input a batch at a time, where a dependent join starts anew for each row. */
export function expandLateralFunctions(plan: LogicalPlan): LogicalPlan {
  if (plan.kind !== 'join' || !plan.dependent) return plan;
  const { type, left, right, condition } = plan;
  if (type === 'left' && isTrue(condition)) {
    const expand = expansionOver(left, right);
    return expand ? { ...expand, keepsEmpty: true } : plan;
  }
  const stacked = type === 'inner' ? stackOver(left, right) : undefined;
  return stacked ? filter(stacked, [condition]) : plan;
}

/** Filters and projections over the functions treat each row by itself, and so come along. */
function stackOver(left: LogicalPlan, right: LogicalPlan): LogicalPlan | undefined {
  const expand = expansionOver(left, right);
  if (expand) return expand;
  if (right.kind !== 'filter' && right.kind !== 'project' && right.kind !== 'expand')
    return undefined;
  const input = stackOver(left, right.input);
  if (!input || right.kind !== 'project') return input && { ...right, input };
  return extend(
    input,
    right.assignments.filter((assignment) => !isPassThrough(assignment)),
  );
}

function expansionOver(input: LogicalPlan, plan: LogicalPlan): Expand | undefined {
  if (plan.kind === 'function-scan') return { ...expansionOf(plan), kind: 'expand', input };
  return plan.kind === 'expand' && isOneRow(plan.input) ? { ...plan, input } : undefined;
}
