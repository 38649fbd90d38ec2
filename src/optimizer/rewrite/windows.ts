import { windowedFunction } from '../../functions/registry.ts';
import { substituteColumns } from '../../plan/expression-analysis.ts';
import { and } from '../../plan/expression-builders.ts';
import type { Column } from '../../plan/expression.ts';
import type { Aggregate, LogicalPlan } from '../../plan/logical.ts';
import { offsetsOf, type WindowCall } from '../../plan/window.ts';
import { distinctColumns } from './analysis/columns.ts';
import { isCheapToReread } from './analysis/rereading.ts';
import { join, notDistinct } from './builders.ts';
import type { RewriteContext } from './context.ts';
import { copyPlan, mapCallExpressions } from './traversal.ts';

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
