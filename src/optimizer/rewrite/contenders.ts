import { asComparison } from '../../plan/expression-analysis.ts';
import { conjunctsOf } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import type { DistinctOn, Filter, LogicalPlan, Sort, Window } from '../../plan/logical.ts';
import { countedBy } from '../../plan/window.ts';
import { idsOf } from './analysis/columns.ts';
import { isLargeTable } from './analysis/rereading.ts';
import type { RewriteContext } from './context.ts';
import { someOperator } from './traversal.ts';

/** Beyond this, keeping each partition's best rows in order costs more than it saves. */
const MOST_PLACES = 128;

/** Rows that can no longer be among the first of their group are dropped before they are sorted. */
export function keepContenders(plan: LogicalPlan, context: RewriteContext): LogicalPlan {
  if (plan.kind === 'filter' && plan.input.kind === 'window') return underRanks(plan, plan.input);
  if (plan.kind !== 'distinct-on' || plan.input.kind !== 'sort') return plan;
  const isLarge = someOperator(plan, (operator) => isLargeTable(operator, context));
  return isLarge ? underDistinctOn(plan, plan.input) : plan;
}

function underRanks(plan: Filter, window: Window): LogicalPlan {
  if (!window.calls.every(countedBy)) return plan;
  const places = Math.min(...conjunctsOf(plan.predicate).map((term) => lastPlace(term, window)));
  if (places < 1 || places > MOST_PLACES) return plan;
  const { input, partition, order } = window;
  const contenders = { kind: 'contenders', input, partition, key: order[0], places } as const;
  return { ...plan, input: { ...window, input: contenders } };
}

function underDistinctOn(plan: DistinctOn, sort: Sort): LogicalPlan {
  const { keys: partition } = plan;
  const key = sort.keys.find(({ column }) => !idsOf(partition).has(column.id));
  if (!key) return plan;
  const contenders = { kind: 'contenders', input: sort.input, partition, key, places: 1 } as const;
  return { ...plan, input: { ...sort, input: contenders } };
}

/** The highest row number or rank that the term lets pass. */
function lastPlace(term: Expression, { calls }: Window): number {
  const { comparison = '<>', left, right } = asComparison(term) ?? {};
  if (left?.kind !== 'column' || right?.kind !== 'constant' || right.value === null)
    return Infinity;
  const call = calls.find(({ column }) => column.id === left.id);
  if (!call || call.orderLength === 0 || countedBy(call) === 'lesser groups') return Infinity;
  if (comparison === '<') return Number(right.value) - 1;
  return comparison === '<=' || comparison === '=' ? Number(right.value) : Infinity;
}
