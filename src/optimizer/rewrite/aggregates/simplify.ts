import { required } from '../../../errors/invariant.ts';
import { aggregateFunction, builtInFunctions } from '../../../functions/registry.ts';
import { call } from '../../../plan/expression-builders.ts';
import type { AggregateCall, Column, Expression } from '../../../plan/expression.ts';
import type { LogicalPlan } from '../../../plan/logical.ts';
import { NUMERIC, sqlType } from '../../../types/sql-type.ts';
import { isNeverNull } from '../analysis/nulls.ts';
import type { RewriteContext } from '../context.ts';
import { mapItems, updated } from '../traversal.ts';
import {
  convertNumber,
  findCount,
  findSum,
  hasVolatileInput,
  inputKey,
  recomputed,
} from './calls.ts';

const NUMERIC_DIVISION = builtInFunctions
  .filter((declared) => declared.kind === 'scalar')
  .find(({ kernel, result }) => kernel === 'divide' && result.oid === NUMERIC.oid);

export function splitMeans(plan: LogicalPlan, { columns }: RewriteContext): LogicalPlan {
  const splits = (each: AggregateCall) =>
    aggregateFunction(each.function).isExactMean && !hasVolatileInput(each);
  if (plan.kind !== 'aggregate' || !plan.aggregates.some(splits)) return plan;
  const aggregates = plan.aggregates.filter((each) => !splits(each));
  const results = plan.aggregates.map((mean) => {
    if (!splits(mean)) return mean.column;
    const parts = [findSum(mean.operands[0].type), findCount(1)].map(({ id, name, result }) => {
      const column = columns.create(name, sqlType(result.oid));
      aggregates.push({ ...mean, column, function: id });
      return convertNumber(column, NUMERIC);
    });
    return call(required(NUMERIC_DIVISION, 'numeric division'), parts);
  });
  return recomputed(plan, { ...plan, aggregates }, results);
}

/** `min` and `max` need no DISTINCT, and `count(x)` needs no `x` that is never NULL. */
export function simplifyAggregateCalls(plan: LogicalPlan): LogicalPlan {
  if (plan.kind !== 'aggregate') return plan;
  const isPresent = (operand?: Expression) =>
    operand !== undefined && !('operands' in operand) && isNeverNull(operand, [plan.input]);
  const aggregates = mapItems(plan.aggregates, (each) => {
    const { kernel } = aggregateFunction(each.function);
    if (kernel === 'min' || kernel === 'max') return updated(each, { distinct: false });
    if (kernel !== 'count' || each.distinct || !isPresent(each.operands.at(0))) return each;
    return { ...each, function: findCount(0).id, operands: [] };
  });
  return updated(plan, { aggregates });
}

export function mergeAggregateCalls(plan: LogicalPlan): LogicalPlan {
  if (plan.kind !== 'aggregate' || plan.aggregates.length < 2) return plan;
  const firstCalls = new Map<string | Column, AggregateCall>();
  const results = plan.aggregates.map((each) => {
    const key = hasVolatileInput(each)
      ? each.column
      : `${each.function} ${each.distinct} ${inputKey(each)}`;
    const first = firstCalls.get(key) ?? each;
    firstCalls.set(key, first);
    return first.column;
  });
  if (firstCalls.size === plan.aggregates.length) return plan;
  return recomputed(plan, { ...plan, aggregates: [...firstCalls.values()] }, results);
}
