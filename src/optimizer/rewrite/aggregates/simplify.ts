import { required } from '../../../errors/invariant.ts';
import type {
  AggregateFunction,
  KernelOperation,
  ScalarFunction,
} from '../../../functions/declaration.ts';
import { aggregateFunction, builtInFunctions } from '../../../functions/registry.ts';
import { call, constant } from '../../../plan/expression-builders.ts';
import type { AggregateCall, Column, Expression } from '../../../plan/expression.ts';
import type { LogicalPlan } from '../../../plan/logical.ts';
import { NUMERIC, type SqlType, sqlType } from '../../../types/sql-type.ts';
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

const SCALARS = builtInFunctions.filter((declared) => declared.kind === 'scalar');

function operation(name: KernelOperation, { oid }: SqlType): ScalarFunction {
  const isIt = ({ kernel, parameters }: ScalarFunction) =>
    kernel === name && parameters.every((parameter) => parameter.oid === oid);
  return required(SCALARS.find(isIt), name);
}

export function splitMeans(plan: LogicalPlan, { columns }: RewriteContext): LogicalPlan {
  if (plan.kind !== 'aggregate' || !plan.aggregates.some(isPlainMean)) return plan;
  const aggregates = plan.aggregates.filter((each) => !isPlainMean(each));
  const results = plan.aggregates.map((mean) => {
    if (!isPlainMean(mean)) return mean.column;
    const { type } = mean.column;
    const { isFloatMean } = aggregateFunction(mean.function);
    const operand = isFloatMean ? convertNumber(mean.operands[0], type) : mean.operands[0];
    const [sum, count] = [findSum(operand.type), findCount(1)].map(({ id, name, result }) => {
      const column = columns.create(name, sqlType(result.oid));
      aggregates.push({ ...mean, column, function: id, operands: [operand] });
      return convertNumber(column, type);
    });
    // A sum of negative zeroes is one too, but their mean isn't.
    const total = isFloatMean ? call(operation('add', type), [sum, constant(0, type)]) : sum;
    return call(operation('divide', type), [total, count]);
  });
  return recomputed(plan, { ...plan, aggregates }, results);
}

/** A variance of exact numbers, or its root, becomes three aggregates that have kernels. */
export function splitSpreads(plan: LogicalPlan, { columns }: RewriteContext): LogicalPlan {
  const finisherOf = (each: AggregateCall) =>
    each.distinct || each.sort || hasVolatileInput(each)
      ? undefined
      : aggregateFunction(each.function).fromPowerSums;
  if (plan.kind !== 'aggregate' || !plan.aggregates.some(finisherOf)) return plan;
  const aggregates = plan.aggregates.filter((each) => !finisherOf(each));
  const results = plan.aggregates.map((spread) => {
    const finisher = finisherOf(spread);
    if (!finisher) return spread.column;
    const total = ({ id, name, result }: AggregateFunction, operand: Expression) => {
      const column = columns.create(name, sqlType(result.oid));
      aggregates.push({ ...spread, column, function: id, operands: [operand] });
      return column;
    };
    const value = convertNumber(spread.operands[0], NUMERIC);
    const square = call(operation('multiply', NUMERIC), [value, value]);
    const sum = findSum(NUMERIC);
    return call(finisher, [total(findCount(1), value), total(sum, value), total(sum, square)]);
  });
  return recomputed(plan, { ...plan, aggregates }, results);
}

function isPlainMean(each: AggregateCall): boolean {
  const { isExactMean, isFloatMean } = aggregateFunction(each.function);
  return (isExactMean ?? isFloatMean ?? false) && !each.sort && !hasVolatileInput(each);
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
