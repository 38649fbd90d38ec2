import { substituteColumns } from '../../../plan/expression-analysis.ts';
import { conjunctsOf } from '../../../plan/expression-builders.ts';
import type { Expression } from '../../../plan/expression.ts';
import { outputColumns } from '../../../plan/logical-structure.ts';
import type { Join, LogicalPlan } from '../../../plan/logical.ts';
import { hasAtMostOneMatch } from '../analysis/cardinality.ts';
import { columnSet, definitionsOf } from '../analysis/columns.ts';
import { isCheapToInline } from '../analysis/growth.ts';
import { isNeverNull, rejectsNulls } from '../analysis/nulls.ts';
import { extend, filter, nullsFor } from '../builders.ts';
import type { RewriteContext } from '../context.ts';
import { copyPlan, mapInputs, someOperator, updated } from '../traversal.ts';

export function relaxSingleJoins(plan: LogicalPlan): LogicalPlan {
  const isNeedless = plan.kind === 'join' && plan.type === 'single' && hasAtMostOneMatch(plan);
  return isNeedless ? { ...plan, type: 'left' } : plan;
}

export function simplifyOuterJoins(plan: LogicalPlan): LogicalPlan {
  const isOuter = (each: LogicalPlan) =>
    each.kind === 'join' && (each.type === 'left' || each.type === 'full');
  return someOperator(plan, isOuter) ? simplifyUnder(plan, []) : plan;
}

/** A row of the plan that fails one of the `filters` has no effect on the result. */
function simplifyUnder(plan: LogicalPlan, filters: readonly Expression[]): LogicalPlan {
  if (plan.kind === 'join') return simplifyJoin(plan, filters);
  const inherited = filtersOnInput(plan, filters);
  return mapInputs(plan, (input) => simplifyUnder(input, inherited));
}

function filtersOnInput(plan: LogicalPlan, filters: readonly Expression[]): readonly Expression[] {
  switch (plan.kind) {
    case 'filter':
      return [...filters, plan.predicate];
    case 'project': {
      const definitions = definitionsOf(plan.assignments);
      return filters
        .filter((predicate) => isCheapToInline(predicate, definitions))
        .map((predicate) => substituteColumns(predicate, definitions));
    }
    case 'sort':
    case 'aggregate':
      // Of an aggregate's input the filters see only keys, so they judge whole groups.
      return filters;
    default:
      return [];
  }
}

function simplifyJoin(original: Join, filters: readonly Expression[]): Join {
  const plan = withoutRejectedRows(original, filters);
  const { type, condition } = plan;
  const both = [...filters, condition];
  const onLeft = type === 'inner' || type === 'semi' ? both : filters;
  return updated(plan, {
    left: simplifyUnder(plan.left, type === 'full' ? [] : onLeft),
    right: simplifyUnder(plan.right, type === 'full' ? [] : type === 'inner' ? both : [condition]),
  });
}

function withoutRejectedRows(plan: Join, filters: readonly Expression[]): Join {
  if (plan.type !== 'left' && plan.type !== 'full') return plan;
  const isRequired = (input: LogicalPlan) =>
    filters.some((predicate) => rejectsNulls(predicate, columnSet(input)));
  const needsLeft = plan.type === 'left' || isRequired(plan.left);
  if (!isRequired(plan.right)) return needsLeft ? updated(plan, { type: 'left' }) : plan;
  if (needsLeft) return { ...plan, type: 'inner' };
  return { ...plan, type: 'left', left: plan.right, right: plan.left };
}

/** `LEFT JOIN ... WHERE right.key IS NULL` */
export function leftJoinsToAnti(plan: LogicalPlan, context: RewriteContext): LogicalPlan {
  if (plan.kind !== 'filter' || plan.input.kind !== 'join' || plan.input.type !== 'left') {
    return plan;
  }
  const { right, condition } = plan.input;
  const meansNoMatch = (conjunct: Expression) => {
    const tested = conjunct.kind === 'is-null' ? conjunct.operands[0] : undefined;
    if (tested?.kind !== 'column' || !columnSet(right).has(tested.id)) return false;
    return rejectsNulls(condition, new Set([tested.id])) || isNeverNull(tested, [right]);
  };
  const conjuncts = conjunctsOf(plan.predicate);
  const others = conjuncts.filter((conjunct) => !meansNoMatch(conjunct));
  if (others.length === conjuncts.length) return plan;
  // The right input's columns are now NULLs defined above the join, so the input needs new ones.
  const copy = copyPlan(right, context.columns);
  const anti: Join = {
    ...plan.input,
    type: 'anti',
    right: copy.plan,
    condition: substituteColumns(condition, copy.renames),
  };
  return filter(extend(anti, nullsFor(outputColumns(right))), others);
}
