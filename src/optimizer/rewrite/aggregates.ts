import { required } from '../../errors/invariant.ts';
import type { AggregateFunction } from '../../functions/declaration.ts';
import { aggregateFunction, builtInFunctions, findCast } from '../../functions/registry.ts';
import { expressionKey, isVolatile } from '../../plan/expression-analysis.ts';
import { call, passThrough } from '../../plan/expression-builders.ts';
import type { AggregateCall, Assignment, Column, Expression } from '../../plan/expression.ts';
import type { Aggregate, LogicalPlan } from '../../plan/logical.ts';
import { sqlType, TypeOid } from '../../types/sql-type.ts';
import { distinctColumns } from './analysis/columns.ts';
import { isNeverNull } from './analysis/nulls.ts';
import { columnFor, extend, project } from './builders.ts';
import type { RewriteContext } from './context.ts';
import { mapItems, updated } from './traversal.ts';

const AGGREGATES = builtInFunctions.filter((declared) => declared.kind === 'aggregate');

function findCount(operandCount: number): AggregateFunction {
  const isIt = ({ kernel, parameters }: AggregateFunction) =>
    kernel === 'count' && parameters.length === operandCount;
  return required(AGGREGATES.find(isIt), 'count');
}

function findSum(operand: Expression): AggregateFunction {
  const isIt = ({ kernel, parameters }: AggregateFunction) =>
    kernel === 'sum' && parameters[0].oid === operand.type.oid;
  return required(AGGREGATES.find(isIt), 'sum');
}

const NUMERIC_DIVISION = builtInFunctions
  .filter((declared) => declared.kind === 'scalar')
  .find(({ kernel, result }) => kernel === 'divide' && result.oid === TypeOid.numeric);

function asNumeric(operand: Expression): Expression {
  if (operand.type.oid === TypeOid.numeric) return operand;
  return call(required(findCast(operand.type.oid, TypeOid.numeric)?.function, 'cast'), [operand]);
}

function hasVolatileInput({ operands, filter }: AggregateCall): boolean {
  return operands.some(isVolatile) || (filter !== undefined && isVolatile(filter));
}

/** Gives the aggregate's original columns from other calls, by the expressions in `results`. */
function recomputed(
  plan: Aggregate,
  aggregates: readonly AggregateCall[],
  results: readonly Expression[],
): LogicalPlan {
  return project({ ...plan, aggregates }, [
    ...plan.keys.map(passThrough),
    ...plan.aggregates.map(({ column }, index) => ({ column, expression: results[index] })),
  ]);
}

export function splitMeans(plan: LogicalPlan, { columns }: RewriteContext): LogicalPlan {
  const splits = (each: AggregateCall) =>
    aggregateFunction(each.function).isExactMean && !hasVolatileInput(each);
  if (plan.kind !== 'aggregate' || !plan.aggregates.some(splits)) return plan;
  const aggregates = plan.aggregates.filter((each) => !splits(each));
  const results = plan.aggregates.map((mean) => {
    if (!splits(mean)) return mean.column;
    const parts = [findSum(mean.operands[0]), findCount(1)].map(({ id, name, result }) => {
      const column = columns.create(name, sqlType(result.oid));
      aggregates.push({ ...mean, column, function: id });
      return asNumeric(column);
    });
    return call(required(NUMERIC_DIVISION, 'numeric division'), parts);
  });
  return recomputed(plan, aggregates, results);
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

function inputKey({ operands, filter }: AggregateCall): string {
  return `${operands.map(expressionKey).join()} ${filter ? expressionKey(filter) : ''}`;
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
  return recomputed(plan, [...firstCalls.values()], results);
}

/** Groups by the keys and the operands first, which leaves each value once in its group. */
export function splitDistinctAggregates(plan: LogicalPlan, context: RewriteContext): LogicalPlan {
  if (plan.kind !== 'aggregate' || !sharesOneDistinctInput(plan.aggregates)) return plan;
  const assignments: Assignment[] = [];
  const operands = plan.aggregates[0].operands.map((operand) =>
    columnFor(operand, assignments, context.columns),
  );
  const input: Aggregate = {
    kind: 'aggregate',
    input: extend(plan.input, assignments),
    keys: distinctColumns([...plan.keys, ...operands]),
    aggregates: [],
  };
  const aggregates = plan.aggregates.map((each) => ({ ...each, operands, distinct: false }));
  return { ...plan, input, aggregates };
}

function sharesOneDistinctInput(calls: readonly AggregateCall[]): boolean {
  if (!calls.some(({ distinct }) => distinct)) return false;
  return calls.every((each) => {
    const { kernel, orderSensitive } = aggregateFunction(each.function);
    const ignoresRepeats = each.distinct || kernel === 'min' || kernel === 'max';
    if (!ignoresRepeats || orderSensitive || each.filter || hasVolatileInput(each)) return false;
    return inputKey(each) === inputKey(calls[0]);
  });
}
