import { contains, mapOperands } from '../../../plan/expression-analysis.ts';
import { compare, FALSE } from '../../../plan/expression-builders.ts';
import type { Expression } from '../../../plan/expression.ts';
import { inputsOf } from '../../../plan/logical-structure.ts';
import type { LogicalPlan } from '../../../plan/logical.ts';
import { isNeverNull } from '../analysis/nulls.ts';
import type { RewriteContext } from '../context.ts';
import { mapExpressions } from '../traversal.ts';

export function foldNullTests(plan: LogicalPlan, context: RewriteContext): LogicalPlan {
  const inputs = inputsOf(plan);
  if (inputs.length === 0) return plan;
  const isPresent = (operand: Expression) =>
    operand.kind === 'column' && isNeverNull(operand, inputs);
  const fold = (original: Expression): Expression => {
    const expression = mapOperands(original, fold);
    if (!isNullTest(expression) || !('operands' in expression)) return expression;
    const { kind, operands } = expression;
    if (kind === 'coalesce') return isPresent(operands[0]) ? operands[0] : expression;
    if (!operands.every(isPresent)) return expression;
    return kind === 'is-null' ? FALSE : compare('=', operands[0], operands[1]);
  };
  return mapExpressions(plan, (expression) => {
    const folded = contains(expression, isNullTest) ? fold(expression) : expression;
    return folded === expression ? expression : context.simplify(folded);
  });
}

function isNullTest({ kind }: Expression): boolean {
  return kind === 'is-null' || kind === 'not-distinct' || kind === 'coalesce';
}
