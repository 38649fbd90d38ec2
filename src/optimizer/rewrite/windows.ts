import { windowedFunction } from '../../functions/registry.ts';
import { asComparison, substituteColumns } from '../../plan/expression-analysis.ts';
import { and, conjunctsOf } from '../../plan/expression-builders.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import type { Aggregate, LogicalPlan, Window } from '../../plan/logical.ts';
import { countedBy, offsetsOf, type WindowCall } from '../../plan/window.ts';
import { distinctColumns } from './analysis/columns.ts';
import { isCheapToReread } from './analysis/rereading.ts';
import { join, notDistinct } from './builders.ts';
import type { RewriteContext } from './context.ts';
import { copyPlan, mapCallExpressions } from './traversal.ts';

/** Beyond this, keeping each partition's best rows in order costs more than it saves. */
const MOST_PLACES = 128;

/** Aggregates over whole partitions become a grouping of a second scan, joined to the first. */
export function windowsToJoins(plan: LogicalPlan, context: RewriteContext): LogicalPlan {
  if (plan.kind !== 'window' || !plan.calls.every(aggregatesPartition)) return plan;
  if (!isCheapToReread(plan.input, 2, context)) return plan;
  const { plan: input, renames } = copyPlan(plan.input, context.columns);
  const copyOf = (column: Column) => renames.get(column.id) ?? column;
  const aggregates = plan.calls.map(({ column, function: id, operands, filter }) =>
    mapCallExpressions({ column, function: id, operands, filter, distinct: false }, (expression) =>
      substituteColumns(expression, renames),
    ),
  );
  const partition = distinctColumns(plan.partition);
  const groups: Aggregate = { kind: 'aggregate', input, keys: partition.map(copyOf), aggregates };
  const condition = and(partition.map((column) => notDistinct(column, copyOf(column))));
  return join('inner', plan.input, groups, condition);
}

function aggregatesPartition({ function: id, frame, orderLength }: WindowCall): boolean {
  const declared = windowedFunction(id);
  if (declared.kind !== 'aggregate' || declared.orderSensitive) return false;
  if (frame.exclusion !== undefined || offsetsOf(frame).length > 0) return false;
  const areAllPeers = orderLength === 0 && frame.unit === 'range';
  return areAllPeers || (frame.start.kind === 'unbounded' && frame.end.kind === 'unbounded');
}

/** `WHERE rank <= 3`: rows that can no longer make it are dropped before they are stored and sorted. */
export function keepContenders(plan: LogicalPlan): LogicalPlan {
  if (plan.kind !== 'filter' || plan.input.kind !== 'window') return plan;
  const window = plan.input;
  if (!window.calls.every(countedBy)) return plan;
  const places = Math.min(...conjunctsOf(plan.predicate).map((term) => lastPlace(term, window)));
  if (places < 1 || places > MOST_PLACES) return plan;
  const { input, partition, order } = window;
  const contenders = { kind: 'contenders', input, partition, key: order[0], places } as const;
  return { ...plan, input: { ...window, input: contenders } };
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
