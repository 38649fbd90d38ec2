import { substituteColumns } from '../../../plan/expression-analysis.ts';
import { isTrue } from '../../../plan/expression-builders.ts';
import type { Expression } from '../../../plan/expression.ts';
import { outputColumns } from '../../../plan/logical-structure.ts';
import type { Aggregate, LogicalPlan, Repeat } from '../../../plan/logical.ts';
import { distinctColumns } from '../analysis/columns.ts';
import { isCheapToReread } from '../analysis/rereading.ts';
import { project } from '../builders.ts';
import type { RewriteContext } from '../context.ts';
import { copyPlan, mapCallExpressions } from '../traversal.ts';
import { hasVolatileInput } from './calls.ts';

/** Each grouping set, or each DISTINCT operand, reads the table for itself, and so has only its own keys to hash. */
export function separateCopies(plan: LogicalPlan, context: RewriteContext): LogicalPlan {
  if (plan.kind !== 'aggregate' || plan.input.kind !== 'repeat') return plan;
  const repeat = plan.input;
  if (!isCheapToReread(repeat.input, repeat.copies.length, context)) return plan;
  if (plan.aggregates.some(hasVolatileInput)) return plan;
  const inputs = repeat.copies.map((copy) => groupCopy(plan, repeat, copy, context));
  const inputColumns = inputs.map(outputColumns);
  return { kind: 'union-all', columns: outputColumns(plan), inputs, inputColumns };
}

/** An empty set leaves no keys, and so has its row even without input, as a filler would give it. */
function groupCopy(
  { keys, aggregates }: Aggregate,
  { input: original, added }: Repeat,
  copy: readonly Expression[],
  { columns, simplify }: RewriteContext,
): LogicalPlan {
  const { plan: input, renames } = copyPlan(original, columns);
  const values = new Map(added.map(({ id }, at) => [id, copy[at]]));
  const translate = (expression: Expression) =>
    simplify(substituteColumns(substituteColumns(expression, values), renames));
  const keyValues = keys.map(translate);
  const calls = aggregates.map((call) => {
    const { column, filter, ...rest } = mapCallExpressions(call, translate);
    const own = columns.create(column.name, column.type);
    return { ...rest, column: own, filter: filter && isTrue(filter) ? undefined : filter };
  });
  const varying = distinctColumns(keyValues.filter((value) => value.kind === 'column'));
  const results = [...keyValues, ...calls.map(({ column }) => column)];
  return project(
    { kind: 'aggregate', input, keys: varying, aggregates: calls },
    results.map((expression) => ({
      column: columns.create('?column?', expression.type),
      expression,
    })),
  );
}
