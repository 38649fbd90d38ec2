import { unsupported } from '../../../errors/sql-error.ts';
import { contains, mapOperands, substituteColumns } from '../../../plan/expression-analysis.ts';
import { and, conjunctsOf, constant, TRUE } from '../../../plan/expression-builders.ts';
import type { Column, ColumnFactory, Expression } from '../../../plan/expression.ts';
import { outputColumns } from '../../../plan/logical-structure.ts';
import type { Join, LogicalPlan } from '../../../plan/logical.ts';
import { columnSet, dependsOn } from '../analysis/columns.ts';
import { isRepeatable } from '../analysis/effects.ts';
import { extend, join } from '../builders.ts';
import { copyPlan } from '../traversal.ts';
import { hasSubquery, restrict, SubqueryHost } from './host.ts';

/**
 * A subquery that needs only one input is joined to that input. One that needs a pair of rows can
 * only be a filter on the right input, which then runs for each left row.
 */
export function convertJoinCondition(plan: Join, columns: ColumnFactory): LogicalPlan {
  if (plan.type === 'inner') return restrict({ ...plan, condition: TRUE }, plan.condition, columns);
  const left = new SubqueryHost(plan.left, columns);
  const right = new SubqueryHost(plan.right, columns);
  const hostFor = (part: Expression): SubqueryHost | undefined => {
    if (!needs(part, plan.right)) return left;
    return needs(part, plan.left) ? undefined : right;
  };
  const splits = (part: Expression): boolean =>
    !hasSubquery(part) ||
    hostFor(part) !== undefined ||
    ('operands' in part && !isIndivisible(part) && part.operands.every(splits));
  const extract = (part: Expression): Expression =>
    hostFor(part)?.extract(part) ?? mapOperands(part, extract);

  const conjuncts = conjunctsOf(plan.condition);
  const paired = conjuncts.filter((conjunct) => !splits(conjunct));
  if (paired.length > 0 && plan.type === 'full') return convertFullJoin(plan, columns);
  const condition = and(conjuncts.filter(splits).map(extract));
  const converted = { ...plan, left: left.plan, right: right.plan, condition };
  if (paired.length === 0) return converted;
  return { ...converted, right: restrict(right.plan, and(paired), columns), dependent: true };
}

function isIndivisible({ kind }: Expression): boolean {
  return kind === 'subquery' || kind === 'case' || kind === 'coalesce';
}

function needs(expression: Expression, input: LogicalPlan): boolean {
  const given = columnSet(input);
  return contains(expression, (part) =>
    part.kind === 'subquery'
      ? dependsOn(part.plan, given)
      : part.kind === 'column' && given.has(part.id),
  );
}

/** A full join can't be dependent, so it becomes a left join and the right rows without a match. */
function convertFullJoin(plan: Join, columns: ColumnFactory): LogicalPlan {
  if (!isRepeatable(plan.left) || !isRepeatable(plan.right)) {
    throw unsupported('a FULL JOIN subquery that refers to both of its volatile or limited inputs');
  }
  const output = outputColumns(plan);
  const branches = [
    { ...plan, type: 'left' as const },
    join('anti', plan.right, plan.left, plan.condition),
  ].map((branch) => {
    const copy = copyPlan(convertJoinCondition(branch, columns), columns);
    const given = columnSet(branch);
    const assignments = output.map((original: Column) => ({
      column: columns.create(original.name, original.type),
      expression: given.has(original.id)
        ? substituteColumns(original, copy.renames)
        : constant(null, original.type),
    }));
    return { input: extend(copy.plan, assignments), assignments };
  });
  return {
    kind: 'union-all',
    columns: output,
    inputs: branches.map(({ input }) => input),
    inputColumns: branches.map(({ assignments }) => assignments.map(({ column }) => column)),
  };
}
