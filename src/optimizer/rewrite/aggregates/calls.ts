import { required } from '../../../errors/invariant.ts';
import type { AggregateFunction } from '../../../functions/declaration.ts';
import { builtInFunctions, findCast } from '../../../functions/registry.ts';
import { expressionKey, isVolatile } from '../../../plan/expression-analysis.ts';
import { call, passThrough } from '../../../plan/expression-builders.ts';
import type { AggregateCall, Expression } from '../../../plan/expression.ts';
import type { Aggregate, LogicalPlan } from '../../../plan/logical.ts';
import type { SqlType } from '../../../types/sql-type.ts';
import { project } from '../builders.ts';

const AGGREGATES = builtInFunctions.filter((declared) => declared.kind === 'aggregate');

export function findCount(operandCount: number): AggregateFunction {
  const isIt = ({ kernel, parameters }: AggregateFunction) =>
    kernel === 'count' && parameters.length === operandCount;
  return required(AGGREGATES.find(isIt), 'count');
}

export function findSum(type: SqlType): AggregateFunction {
  const isIt = ({ kernel, parameters }: AggregateFunction) =>
    kernel === 'sum' && parameters[0].oid === type.oid;
  return required(AGGREGATES.find(isIt), 'sum');
}

export function convertNumber(operand: Expression, type: SqlType): Expression {
  if (operand.type.oid === type.oid) return operand;
  return call(required(findCast(operand.type.oid, type.oid)?.function, 'cast'), [operand]);
}

export function hasVolatileInput({ operands, filter }: AggregateCall): boolean {
  return operands.some(isVolatile) || (filter !== undefined && isVolatile(filter));
}

/** The same for calls that are fed the same values. */
export function inputKey({ operands, filter, sort }: AggregateCall): string {
  const order = sort ? JSON.stringify(sort) : '';
  return `${operands.map(expressionKey).join()} ${filter ? expressionKey(filter) : ''}${order}`;
}

/** Gives the original's columns from a replacement, with one of `results` for each of its calls. */
export function recomputed(
  original: Aggregate,
  replacement: Aggregate,
  results: readonly Expression[],
): LogicalPlan {
  return project(replacement, [
    ...original.keys.map(passThrough),
    ...original.aggregates.map(({ column }, index) => ({ column, expression: results[index] })),
  ]);
}
