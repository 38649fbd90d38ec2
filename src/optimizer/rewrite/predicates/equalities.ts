import { asComparison, expressionKey, mapOperands } from '../../../plan/expression-analysis.ts';
import { conjunctsOf } from '../../../plan/expression-builders.ts';
import type { Column, ColumnId, Expression } from '../../../plan/expression.ts';
import type { Join, LogicalPlan } from '../../../plan/logical.ts';
import { cached, columnSet } from '../analysis/columns.ts';
import { filter } from '../builders.ts';
import { mapInputs, updated } from '../traversal.ts';

/** A comparison of a column with constants, which gives one answer for all equal values. */
interface Bound {
  readonly column: Column;
  readonly predicate: Expression;
}

/**
 * From `a.x = b.x` and `a.x < 5`, filters `b` by `b.x < 5`. The bounds `wanted` hold in every row of
 * the plan that the query keeps, and are enforced above it already.
 */
export function carryAcrossEqualities(
  plan: LogicalPlan,
  wanted: readonly Bound[] = [],
): LogicalPlan {
  if (plan.kind === 'join' && plan.type !== 'full') return carryIntoInputs(plan, wanted);
  const carried = mapInputs(plan, (input) => carryAcrossEqualities(input));
  if (wanted.length === 0) return carried;
  const missing = unknownBounds(wanted, boundsOf(plan)).map(({ predicate }) => predicate);
  return filter(carried, missing);
}

function carryIntoInputs(plan: Join, wanted: readonly Bound[]): LogicalPlan {
  const { type, left, right } = plan;
  const known = [
    ...boundsOf(left),
    ...boundsOf(right),
    ...(type === 'inner' ? wanted : boundsOn(left, wanted)),
  ];
  const inMatches = [...known, ...acrossEqualities(known, plan.condition)];
  const dropsLeftRows = type === 'inner' || type === 'semi';
  return updated(plan, {
    left: carryAcrossEqualities(left, boundsOn(left, dropsLeftRows ? inMatches : wanted)),
    right: carryAcrossEqualities(right, boundsOn(right, inMatches)),
  });
}

function boundsOn(plan: LogicalPlan, bounds: readonly Bound[]): Bound[] {
  const relevant = bounds.filter(({ column }) => columnSet(plan).has(column.id));
  return unknownBounds(relevant, []);
}

function unknownBounds(bounds: readonly Bound[], known: readonly Bound[]): Bound[] {
  const seen = new Set(known.map(({ predicate }) => expressionKey(predicate)));
  return bounds.filter(({ predicate }) => {
    const key = expressionKey(predicate);
    return !seen.has(key) && seen.add(key);
  });
}

/** The bounds that hold in every row of the plan. */
const boundsOf: (plan: LogicalPlan) => readonly Bound[] = cached((plan) => {
  switch (plan.kind) {
    case 'filter':
      return [...boundsOf(plan.input), ...conjunctsOf(plan.predicate).flatMap(asBound)];
    case 'join': {
      if (plan.type === 'full') return [];
      if (plan.type !== 'inner') return boundsOf(plan.left);
      const bounds = [...boundsOf(plan.left), ...boundsOf(plan.right)];
      return [...bounds, ...unknownBounds(acrossEqualities(bounds, plan.condition), bounds)];
    }
    default:
      if (!('input' in plan) || plan.kind === 'repeat') return [];
      return boundsOn(plan, boundsOf(plan.input));
  }
});

function asBound(predicate: Expression): Bound[] {
  const parts = asComparison(predicate);
  if (parts?.left.kind === 'column' && parts.right.kind === 'constant') {
    // `<>` drops too few rows to pay for a second test.
    return parts.comparison === '<>' ? [] : [{ column: parts.left, predicate }];
  }
  const operand = predicate.kind === 'in-list' ? predicate.operands[0] : undefined;
  return operand?.kind === 'column' ? [{ column: operand, predicate }] : [];
}

function acrossEqualities(bounds: readonly Bound[], condition: Expression): Bound[] {
  if (bounds.length === 0) return [];
  const partners = equalColumns(condition);
  return bounds.flatMap(({ column: original, predicate }) =>
    (partners.get(original.id) ?? []).map((column) => ({
      column,
      predicate: mapOperands(predicate, (part) => (part.kind === 'column' ? column : part)),
    })),
  );
}

function equalColumns(condition: Expression): Map<ColumnId, Column[]> {
  const partners = new Map<ColumnId, Column[]>();
  for (const conjunct of conjunctsOf(condition)) {
    const { comparison, left, right } = asComparison(conjunct) ?? {};
    if (comparison !== '=' || left?.kind !== 'column' || right?.kind !== 'column') continue;
    partners.set(left.id, [...(partners.get(left.id) ?? []), right]);
    partners.set(right.id, [...(partners.get(right.id) ?? []), left]);
  }
  return partners;
}
