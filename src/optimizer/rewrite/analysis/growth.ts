import { operandsOf } from '../../../plan/expression-analysis.ts';
import type { ColumnId, Expression } from '../../../plan/expression.ts';

/** Through stacked projections such as `x + x`, inlining would double an expression at each level. */
const MOST_NODES_ADDED = 500;

/** Putting the definitions in place of their columns leaves the expression at a bearable size. */
export function isCheapToInline(
  expression: Expression,
  definitions: ReadonlyMap<ColumnId, Expression>,
): boolean {
  let added = 0;
  const addOperands = (part: Expression): void => {
    for (const operand of operandsOf(part)) {
      if (++added <= MOST_NODES_ADDED) addOperands(operand);
    }
  };
  const visit = (part: Expression): void => {
    if (part.kind === 'column') addOperands(definitions.get(part.id) ?? part);
    else operandsOf(part).forEach(visit);
  };
  visit(expression);
  return added <= MOST_NODES_ADDED;
}
