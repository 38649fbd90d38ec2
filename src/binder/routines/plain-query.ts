import { contains } from '../../plan/expression-analysis.ts';
import type { Expression } from '../../plan/expression.ts';
import type { LogicalQuery } from '../../plan/logical.ts';

/** The select list of a query that has nothing else, and no subquery. */
export function plainExpressions({ plan, output }: LogicalQuery): Expression[] | undefined {
  if (plan.kind !== 'project' || plan.input.kind !== 'values') return undefined;
  if (plan.input.columns.length > 0 || plan.input.rows.length !== 1) return undefined;
  const expressions = output.flatMap(
    ({ id }) => plan.assignments.find(({ column }) => column.id === id)?.expression ?? [],
  );
  const needsPlan = (expression: Expression) =>
    contains(expression, ({ kind }) => kind === 'subquery');
  return expressions.some(needsPlan) ? undefined : expressions;
}
