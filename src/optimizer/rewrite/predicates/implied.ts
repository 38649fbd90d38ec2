import { isVolatile } from '../../../plan/expression-analysis.ts';
import { and, conjunctsOf, or } from '../../../plan/expression-builders.ts';
import type { Expression } from '../../../plan/expression.ts';
import type { LogicalPlan } from '../../../plan/logical.ts';
import { columnSet, usesOnly } from '../analysis/columns.ts';
import { mayFail } from '../analysis/effects.ts';
import type { RewriteContext } from '../context.ts';

/** Adds, for an OR over several tables, what each of its arms asks of one table alone. */
export function implyFilters(plan: LogicalPlan, context: RewriteContext): LogicalPlan {
  if (plan.kind === 'filter' && plan.input.kind === 'join') {
    const implied = impliedBy(plan.predicate, [plan.input], context);
    return implied.length > 0 ? { ...plan, predicate: and([plan.predicate, ...implied]) } : plan;
  }
  if (plan.kind !== 'join' || plan.type === 'full') return plan;
  const filtersBoth = plan.type === 'inner' || plan.type === 'semi';
  const inputs = filtersBoth ? [plan.left, plan.right] : [plan.right];
  const implied = impliedBy(plan.condition, inputs, context);
  return implied.length > 0 ? { ...plan, condition: and([plan.condition, ...implied]) } : plan;
}

function impliedBy(predicate: Expression, inputs: LogicalPlan[], context: RewriteContext) {
  return conjunctsOf(predicate)
    .filter(({ kind }) => kind === 'or')
    .flatMap((disjunction) =>
      inputs.flatMap(filterableTables).flatMap((table) => {
        const implied = restrictedTo(disjunction, table);
        return implied && !usesOnly(disjunction, columnSet(table)) ? context.simplify(implied) : [];
      }),
    );
}

/** The leaves of a tree of joins that a filter above it can reach. */
function filterableTables(plan: LogicalPlan): LogicalPlan[] {
  if (plan.kind !== 'join') return [plan];
  if (plan.type === 'full') return [];
  return (plan.type === 'inner' ? [plan.left, plan.right] : [plan.left]).flatMap(filterableTables);
}

/** A term that may fail is left out, because a term on another table may be what guards it. */
function restrictedTo(predicate: Expression, table: LogicalPlan): Expression | undefined {
  if (predicate.kind === 'and' || predicate.kind === 'or') {
    const parts = predicate.operands.flatMap((operand) => restrictedTo(operand, table) ?? []);
    if (predicate.kind === 'and') return parts.length > 0 ? and(parts) : undefined;
    return parts.length === predicate.operands.length ? or(parts) : undefined;
  }
  const isSafe = !mayFail(predicate) && !isVolatile(predicate);
  return isSafe && usesOnly(predicate, columnSet(table)) ? predicate : undefined;
}
