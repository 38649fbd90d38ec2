import { COMPARISON_RULES } from '../../functions/comparisons.ts';
import { orderOf } from '../../plan/evaluate.ts';
import { asComparison, expressionKey } from '../../plan/expression-analysis.ts';
import type { Expression } from '../../plan/expression.ts';

export const isSame = (left: Expression, right: Expression) =>
  expressionKey(left) === expressionKey(right);

/** Whether `premise` is surely true where `known` is. It errs only towards no. */
export function implies(known: Expression, premise: Expression): boolean {
  if (isSame(known, premise)) return true;
  if (premise.kind === 'or') return premise.operands.some((term) => implies(known, term));
  const given = asComparison(known);
  if (!given) return false;
  if (premise.kind === 'not' && premise.operands[0].kind === 'is-null') {
    const [tested] = premise.operands[0].operands;
    return [given.left, given.right].some((side) => isSame(uncast(side), uncast(tested)));
  }
  const wanted = asComparison(premise);
  if (!wanted || !isSame(given.left, wanted.left)) return false;
  const [value, bound] = [given.right, wanted.right].map((side) =>
    side.kind === 'constant' ? side.value : null,
  );
  if (value === null || bound === null) return false;
  const order = orderOf(given.left.type)(value, bound);
  const holdsAtValue = COMPARISON_RULES[wanted.comparison].holds(order);
  if (given.comparison === '=') return holdsAtValue;
  const isRange = given.comparison !== '<>' && wanted.comparison !== '<>';
  return isRange && given.comparison[0] === wanted.comparison[0] && holdsAtValue;
}

/** A cast is NULL exactly when its operand is. */
function uncast(expression: Expression): Expression {
  return expression.kind === 'cast' ? uncast(expression.operands[0]) : expression;
}
