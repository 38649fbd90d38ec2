import { aggregateFunction } from '../../../functions/registry.ts';
import { constant } from '../../../plan/expression-builders.ts';
import type {
  AggregateCall,
  Assignment,
  ColumnFactory,
  Expression,
} from '../../../plan/expression.ts';
import type { Aggregate, LogicalPlan } from '../../../plan/logical.ts';
import { sqlType } from '../../../types/sql-type.ts';
import { distinctColumns } from '../analysis/columns.ts';
import { columnFor, extend } from '../builders.ts';
import type { RewriteContext } from '../context.ts';
import { convertNumber, findSum, hasVolatileInput, inputKey, recomputed } from './calls.ts';

/** One call as its work in each of two levels of grouping. */
interface SplitCall {
  readonly lower?: AggregateCall;
  readonly upper: AggregateCall;
  readonly result: Expression;
}

/** Groups by the keys and the DISTINCT operands first, which leaves each value once in its group. */
export function splitDistinctAggregates(
  plan: LogicalPlan,
  { columns }: RewriteContext,
): LogicalPlan {
  if (plan.kind !== 'aggregate') return plan;
  const model = plan.aggregates.find(({ distinct }) => distinct);
  if (!model || !plan.aggregates.every((call) => canSplit(call, model))) return plan;
  const assignments: Assignment[] = [];
  const operands = model.operands.map((operand) => columnFor(operand, assignments, columns));
  const calls = plan.aggregates.map((call): SplitCall =>
    call.distinct
      ? { upper: { ...call, operands, distinct: false }, result: call.column }
      : splitPlainCall(call, columns),
  );
  const input: Aggregate = {
    kind: 'aggregate',
    input: extend(plan.input, assignments),
    keys: distinctColumns([...plan.keys, ...operands]),
    aggregates: calls.flatMap(({ lower }) => lower ?? []),
  };
  const aggregates = calls.map(({ upper }) => upper);
  const results = calls.map(({ result }) => result);
  return recomputed(plan, { ...plan, input, aggregates }, results);
}

function canSplit(call: AggregateCall, model: AggregateCall): boolean {
  const { kernel, orderSensitive } = aggregateFunction(call.function);
  if (!call.distinct) return kernel !== undefined;
  if (orderSensitive || call.filter || hasVolatileInput(call)) return false;
  return inputKey(call) === inputKey(model);
}

/** Counts and sums add up, and the minimum of minima is the minimum. */
function splitPlainCall(call: AggregateCall, columns: ColumnFactory): SplitCall {
  const { name, type } = call.column;
  const lower = { ...call, column: columns.create(name, type) };
  const merging = { operands: [lower.column], distinct: false };
  const { kernel } = aggregateFunction(call.function);
  if (kernel === 'min' || kernel === 'max') {
    const upper = { ...merging, column: call.column, function: call.function };
    return { lower, upper, result: call.column };
  }
  const sum = findSum(type);
  const column = columns.create(name, sqlType(sum.result.oid));
  const total = convertNumber(column, type);
  const result: Expression =
    kernel === 'count' ? { kind: 'coalesce', type, operands: [total, constant(0n, type)] } : total;
  return { lower, upper: { ...merging, column, function: sum.id }, result };
}
