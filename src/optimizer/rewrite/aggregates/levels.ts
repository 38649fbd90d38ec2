/** What the rules share that do one aggregation in two levels. */
import { aggregateFunction } from '../../../functions/registry.ts';
import { constant } from '../../../plan/expression-builders.ts';
import type { AggregateCall, ColumnFactory, Expression } from '../../../plan/expression.ts';
import type { Aggregate, LogicalPlan } from '../../../plan/logical.ts';
import { sqlType } from '../../../types/sql-type.ts';
import { convertNumber, findSum, recomputed } from './calls.ts';

/** One call as its work in each of the two levels. */
export interface SplitCall {
  readonly lower?: AggregateCall;
  readonly upper: AggregateCall;
  readonly result: Expression;
}

export function hasLevels({ function: id, distinct, sort }: AggregateCall): boolean {
  return !distinct && !sort && aggregateFunction(id).kernel !== undefined;
}

/** Counts and sums add up, and the minimum of minima is the minimum. */
export function splitPlainCall(call: AggregateCall, columns: ColumnFactory): SplitCall {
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

export function lowerCalls(calls: readonly SplitCall[]): AggregateCall[] {
  return calls.flatMap(({ lower }) => lower ?? []);
}

/** The original's result, from an input that has the results of the lower calls. */
export function upperLevel(original: Aggregate, input: LogicalPlan, calls: readonly SplitCall[]) {
  const aggregates = calls.map(({ upper }) => upper);
  const results = calls.map(({ result }) => result);
  return recomputed(original, { ...original, input, aggregates }, results);
}
