import { isTrue } from '../../../plan/expression-builders.ts';
import type { LogicalPlan } from '../../../plan/logical.ts';
import type { Expansion } from '../../../plan/set-calls.ts';
import { filter, isOneRow } from '../builders.ts';

/** An expansion takes its input a batch at a time, where a dependent join starts anew for each row. */
export function expandLateralFunctions(plan: LogicalPlan): LogicalPlan {
  if (plan.kind !== 'join' || !plan.dependent) return plan;
  const expansion = asExpansion(plan.right);
  if (!expansion) return plan;
  const expand = { ...expansion, kind: 'expand', input: plan.left } as const;
  if (plan.type === 'inner') return filter(expand, [plan.condition]);
  return plan.type === 'left' && isTrue(plan.condition) ? { ...expand, keepsEmpty: true } : plan;
}

function asExpansion(plan: LogicalPlan): Expansion | undefined {
  if (plan.kind === 'expand') return isOneRow(plan.input) ? plan : undefined;
  if (plan.kind !== 'function-scan') return undefined;
  const { function: id, operands, resultType, isSpread, outputs, ordinality } = plan;
  const call = { function: id, operands, resultType, isSpread, outputs };
  return { calls: [call], ordinality, keepsEmpty: false };
}
