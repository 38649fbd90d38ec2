/** Which columns a bound plan reads, its subqueries included. */
import { operandsOf } from '../../plan/expression-analysis.ts';
import type { ColumnId, Expression } from '../../plan/expression.ts';
import { expressionsOf, inputsOf } from '../../plan/logical-structure.ts';
import type { LogicalPlan } from '../../plan/logical.ts';

/** Of the operator alone. A column that only passes through doesn't count. */
export function noteOwnUses(plan: LogicalPlan, used: Set<ColumnId>): void {
  const expressions =
    plan.kind === 'project'
      ? plan.assignments.flatMap(({ column, expression }) =>
          column === expression ? [] : expression,
        )
      : expressionsOf(plan);
  for (const expression of expressions) noteUses(expression, used);
}

export function noteAllUses(plan: LogicalPlan, used: Set<ColumnId>): void {
  noteOwnUses(plan, used);
  for (const input of inputsOf(plan)) noteAllUses(input, used);
}

function noteUses(expression: Expression, used: Set<ColumnId>): void {
  if (expression.kind === 'column') used.add(expression.id);
  if (expression.kind === 'subquery') noteAllUses(expression.plan, used);
  for (const operand of operandsOf(expression)) noteUses(operand, used);
}
