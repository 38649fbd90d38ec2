import type { Expression } from '../../../plan/expression.ts';
import type { LogicalPlan } from '../../../plan/logical.ts';
import type { RewriteContext } from '../context.ts';
import { bottomUp, mapExpressions, updated } from '../traversal.ts';
import { asCondition } from './booleans.ts';

export function simplifyExpressions(plan: LogicalPlan, context: RewriteContext): LogicalPlan {
  const simplify = (expression: Expression) => context.simplify(expression);
  return bottomUp(plan, (operator) => mapExpressions(operator, simplify));
}

export function simplifyConditions(plan: LogicalPlan, context: RewriteContext): LogicalPlan {
  const simplify = (original: Expression) => {
    const condition = asCondition(original);
    return condition === original ? original : context.simplify(condition);
  };
  if (plan.kind === 'filter') return updated(plan, { predicate: simplify(plan.predicate) });
  return plan.kind === 'join' ? updated(plan, { condition: simplify(plan.condition) }) : plan;
}
