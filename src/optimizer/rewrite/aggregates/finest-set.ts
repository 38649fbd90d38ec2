import { referencedColumns } from '../../../plan/expression-analysis.ts';
import { and, conjunctsOf, isTrue } from '../../../plan/expression-builders.ts';
import type { AggregateCall, Expression } from '../../../plan/expression.ts';
import { expressionsOf } from '../../../plan/logical-structure.ts';
import type { Aggregate, LogicalPlan, Repeat } from '../../../plan/logical.ts';
import { idsOf, uses } from '../analysis/columns.ts';
import type { RewriteContext } from '../context.ts';
import { hasLevels, lowerCalls, splitPlainCall, upperLevel } from './levels.ts';

/**
 * When one grouping set has the keys of all others, as in ROLLUP and CUBE, the input is grouped by
 * that set alone, and only its groups are repeated.
 */
export function groupByFinestSet(plan: LogicalPlan, { columns }: RewriteContext): LogicalPlan {
  if (plan.kind !== 'aggregate' || plan.input.kind !== 'repeat') return plan;
  const repeat = plan.input;
  const varying = referencedColumns(expressionsOf(repeat));
  const hasFinest = repeat.copies.some((copy) => referencedColumns(copy).length === varying.length);
  if (!hasFinest || varying.length === 0 || !plan.aggregates.every(hasLevels)) return plan;
  const added = idsOf(repeat.added);
  const calls = plan.aggregates.map((call) => splitPlainCall(ofInput(call, repeat), columns));
  const keys = referencedColumns([...plan.keys.filter(({ id }) => !added.has(id)), ...varying]);
  const aggregates = lowerCalls(calls);
  const finest: Aggregate = { kind: 'aggregate', input: repeat.input, keys, aggregates };
  if (expressionsOf(finest).some((expression) => uses(expression, added))) return plan;
  return upperLevel(plan, { ...repeat, input: finest }, calls);
}

/** Drops the test that keeps out the fillers. Their partial results are NULL, and count for nothing. */
function ofInput(call: AggregateCall, { added, copies }: Repeat): AggregateCall {
  const holdsInCopies = (term: Expression) => {
    const position = added.findIndex(({ id }) => term.kind === 'column' && id === term.id);
    return position >= 0 && copies.every((copy) => isTrue(copy[position]));
  };
  const terms = call.filter ? conjunctsOf(call.filter).filter((term) => !holdsInCopies(term)) : [];
  return { ...call, filter: terms.length > 0 ? and(terms) : undefined };
}
