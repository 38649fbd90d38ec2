import { asComparison, isVolatile } from '../../../plan/expression-analysis.ts';
import { and, conjunctsOf, FALSE, TRUE } from '../../../plan/expression-builders.ts';
import type { Expression } from '../../../plan/expression.ts';
import type { Join, LogicalPlan } from '../../../plan/logical.ts';
import { hasAtMostOneRow } from '../analysis/cardinality.ts';
import { columnSet, uses } from '../analysis/columns.ts';
import { mayFail } from '../analysis/effects.ts';
import { isNeverNull } from '../analysis/nulls.ts';
import { extend, filter, firstRow } from '../builders.ts';
import { testsExistence } from '../subqueries/decorrelate.ts';

/** A filter that demands one value of a mark makes its join a semi or an anti join. */
export function simplifyMarkJoins(plan: LogicalPlan): LogicalPlan {
  if (plan.kind !== 'filter' || plan.input.kind !== 'join' || !plan.input.mark) return plan;
  const { mark, ...join } = plan.input;
  const isMark = (each: Expression) => each.kind === 'column' && each.id === mark.column.id;
  const conjuncts = conjunctsOf(plan.predicate);
  const demand =
    conjuncts.find(isMark) ??
    conjuncts.find((conjunct) => conjunct.kind === 'not' && isMark(conjunct.operands[0]));
  if (!demand) return plan;
  const holds = isMark(demand);
  if (!holds && !isNeverNull(mark.test, [join.left, join.right])) return plan;
  const condition = and([join.condition, mark.test]);
  const filtered: Join = { ...join, type: holds ? 'semi' : 'anti', condition };
  return filter(
    extend(filtered, [{ column: mark.column, expression: holds ? TRUE : FALSE }]),
    conjuncts.filter((conjunct) => conjunct !== demand),
  );
}

/** A term of the test that is never NULL joins the condition, where it can be a hash key. */
export function splitMarkTests(plan: LogicalPlan): LogicalPlan {
  if (plan.kind !== 'join' || !plan.mark) return plan;
  const terms = conjunctsOf(plan.mark.test);
  const certain = terms.filter((term) => isNeverNull(term, [plan.left, plan.right]));
  if (certain.length === 0) return plan;
  const test = and(terms.filter((term) => !certain.includes(term)));
  return { ...plan, condition: and([plan.condition, ...certain]), mark: { ...plan.mark, test } };
}

/**
 * Only a plain test of membership moves: it costs one look-up for each row, like a filter. With
 * any other condition, the join is better left above, where other joins have dropped rows.
 */
export function pushSemiJoins(plan: LogicalPlan): LogicalPlan {
  if (plan.kind !== 'join' || (plan.type !== 'semi' && plan.type !== 'anti')) return plan;
  const isPlain = (conjunct: Expression) =>
    asComparison(conjunct)?.comparison === '=' && !isVolatile(conjunct) && !mayFail(conjunct);
  if (plan.dependent || !conjunctsOf(plan.condition).every(isPlain)) return plan;
  return (isTransparent(plan.left) ? pushToLeaf(plan.left, plan) : undefined) ?? plan;
}

function isTransparent(plan: LogicalPlan): plan is Join & { type: 'inner' | 'left' | 'single' } {
  return plan.kind === 'join' && ['inner', 'left', 'single'].includes(plan.type);
}

/** The join reaches one leaf or stays where it is, so that it never splits a tree of inner joins. */
function pushToLeaf(input: LogicalPlan, semi: Join): LogicalPlan | undefined {
  if (!isTransparent(input)) return { ...semi, left: input };
  if (!uses(semi.condition, columnSet(input.right))) {
    const left = pushToLeaf(input.left, semi);
    return left && { ...input, left };
  }
  if (input.type !== 'inner' || input.dependent) return undefined;
  const right = !uses(semi.condition, columnSet(input.left)) && pushToLeaf(input.right, semi);
  return right ? { ...input, right } : undefined;
}

export function limitExistenceTests(plan: LogicalPlan): LogicalPlan {
  if (plan.kind !== 'join' || !testsExistence(plan) || hasAtMostOneRow(plan.right)) return plan;
  return { ...plan, right: firstRow(plan.right) };
}
