/** A join can't pause amid its pairs, so the calls that may wait move to operators that can. */
import {
  asComparison,
  isVolatile,
  mapOperands,
  mayWait,
  referencedColumns,
} from '../../../plan/expression-analysis.ts';
import { and, conjunctsOf, passThrough, TRUE } from '../../../plan/expression-builders.ts';
import type { Assignment, Expression } from '../../../plan/expression.ts';
import { outputColumns } from '../../../plan/logical-structure.ts';
import type { Join, LogicalPlan } from '../../../plan/logical.ts';
import { columnFor, extend, filter, project } from '../builders.ts';
import type { RewriteContext } from '../context.ts';

export function isolateWaitingCalls(plan: LogicalPlan, context: RewriteContext): LogicalPlan {
  if (plan.kind !== 'join' || !waits(plan)) return plan;
  const hoisted = withComputedInputs(plan, context);
  // An inner join's other conditions can be tested above it. A full join has no other way to run.
  const isDone =
    !waits(hoisted) || plan.type === 'full' || (plan.type === 'inner' && !plan.dependent);
  return project(
    isDone ? hoisted : asNestedLoop(hoisted, context),
    outputColumns(plan).map(passThrough),
  );
}

function waits({ condition, mark }: Join): boolean {
  return mayWait(condition) || (mark !== undefined && mayWait(mark.test));
}

/** A key or a condition of one input alone is computed once for each of that input's rows. */
function withComputedInputs(join: Join, { columns }: RewriteContext): Join {
  const sides = [join.left, join.right].map((input) => ({
    ids: new Set(outputColumns(input).map(({ id }) => id)),
    assignments: new Array<Assignment>(),
  }));
  const computed = (part: Expression): Expression => {
    if (!mayWait(part) || isVolatile(part)) return part;
    const used = referencedColumns([part]);
    const side = sides.find(({ ids }) => used.every(({ id }) => ids.has(id)));
    if (side) return columnFor(part, side.assignments, columns);
    return asComparison(part) ? mapOperands(part, computed) : part;
  };
  const condition = and(conjunctsOf(join.condition).map(computed));
  const mark = join.mark && { ...join.mark, test: computed(join.mark.test) };
  const [left, right] = [join.left, join.right].map((input, at) =>
    extend(input, sides[at].assignments),
  );
  return { ...join, left, right, condition, mark };
}

function asNestedLoop(join: Join, { columns }: RewriteContext): Join {
  const conjuncts = conjunctsOf(join.condition).toSorted(
    (a, b) => Number(mayWait(a)) - Number(mayWait(b)),
  );
  const tests: Assignment[] = [];
  const mark = join.mark && { ...join.mark, test: columnFor(join.mark.test, tests, columns) };
  const right = extend(filter(join.right, conjuncts), tests);
  return { ...join, right, condition: TRUE, mark, dependent: true };
}
