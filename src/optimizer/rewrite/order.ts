import { isVolatile } from '../../plan/expression-analysis.ts';
import { constant, passThrough } from '../../plan/expression-builders.ts';
import type { SortKey } from '../../plan/expression.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import { readsInputOrder } from '../../plan/physical-structure.ts';
import { followsInputOrder } from '../../plan/window.ts';
import { BIGINT } from '../../types/sql-type.ts';
import { constantCount } from './analysis/cardinality.ts';
import { columnSet, distinctColumns } from './analysis/columns.ts';
import { mapInputs } from './traversal.ts';

/** Builds on the input with joins, which lose its order, and then sorts again if it had one. */
export function keepingOrder(
  input: LogicalPlan,
  build: (input: LogicalPlan) => LogicalPlan,
): LogicalPlan {
  const sorted = withSortKeys(input);
  return sorted ? { kind: 'sort', input: build(sorted.plan), keys: sorted.keys } : build(input);
}

/** The plan with the keys of its order among its columns. */
function withSortKeys(
  plan: LogicalPlan,
): { plan: LogicalPlan; keys: readonly SortKey[] } | undefined {
  if (plan.kind === 'sort') return { plan, keys: plan.keys };
  if (!('input' in plan) || plan.kind === 'aggregate') return undefined;
  if (plan.kind === 'window' && !followsInputOrder(plan)) return undefined;
  const sorted = withSortKeys(plan.input);
  if (!sorted) return undefined;
  const { plan: input, keys } = sorted;
  if (plan.kind !== 'project') return { plan: { ...plan, input }, keys };
  const hidden = keys.map(({ column }) => column).filter(({ id }) => !columnSet(plan).has(id));
  const assignments = [...plan.assignments, ...distinctColumns(hidden).map(passThrough)];
  return { plan: { ...plan, input, assignments }, keys };
}

export function dropUselessSorts(plan: LogicalPlan, orderIsSeen = true): LogicalPlan {
  if (plan.kind === 'sort' && !orderIsSeen) return dropUselessSorts(plan.input, false);
  const inputOrderIsSeen = seesInputOrder(plan, orderIsSeen);
  return mapInputs(plan, (input) => dropUselessSorts(input, inputOrderIsSeen));
}

function seesInputOrder(plan: LogicalPlan, orderIsSeen: boolean): boolean {
  switch (plan.kind) {
    case 'limit':
    case 'distinct-on':
      return true;
    case 'aggregate':
      return plan.aggregates.some(readsInputOrder);
    case 'window':
      // Its own sort is stable, so the order of its input settles which of two peers comes first.
      return true;
    case 'project':
      return orderIsSeen || plan.assignments.some(({ expression }) => isVolatile(expression));
    case 'filter':
    case 'expand':
    case 'recursive-union':
    case 'repeat':
    case 'union-all':
      return orderIsSeen;
    default:
      return false;
  }
}

export function pushLimits(plan: LogicalPlan): LogicalPlan {
  if (plan.kind !== 'limit' || plan.ties || plan.input.kind !== 'project') return plan;
  const projection = plan.input;
  if (!plan.offset || !projection.assignments.some(({ expression }) => isVolatile(expression))) {
    return { ...projection, input: pushLimits({ ...plan, input: projection.input }) };
  }
  // Volatile calls are made for the skipped rows too, but for none after the last that is given.
  const [count, skipped] = [constantCount(plan), constantCount({ ...plan, count: plan.offset })];
  if (count === undefined || skipped === undefined || count < 0n || skipped < 0n) return plan;
  const total = constant(count + skipped < 2n ** 63n ? count + skipped : null, BIGINT);
  const input = pushLimits({ kind: 'limit', input: projection.input, count: total });
  return { ...plan, input: { ...projection, input } };
}
