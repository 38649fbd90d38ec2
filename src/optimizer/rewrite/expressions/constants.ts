import { SqlError } from '../../../errors/sql-error.ts';
import type { Volatility } from '../../../functions/declaration.ts';
import { scalarFunction } from '../../../functions/registry.ts';
import { evaluateConstant } from '../../../plan/evaluate.ts';
import { needsSession, operandsOf, ownVolatility } from '../../../plan/expression-analysis.ts';
import { constant, isTrue } from '../../../plan/expression-builders.ts';
import type { Expression, Special } from '../../../plan/expression.ts';
import { isNeverTrue, isNullConstant } from '../analysis/nulls.ts';
import type { RewriteContext } from '../context.ts';

export function bindParameters(expression: Expression, { parameters }: RewriteContext): Expression {
  if (expression.kind !== 'parameter' || !parameters) return expression;
  return constant(parameters[expression.index], expression.type);
}

export function foldConstants(expression: Expression, context: RewriteContext): Expression {
  if (!('operands' in expression) || expression.kind === 'subquery') return expression;
  const isStrict = expression.kind === 'call' && scalarFunction(expression.function).strict;
  if (isStrict && expression.operands.some(isNullConstant)) return constant(null, expression.type);
  if (isFoldable(expression, 'immutable')) return evaluated(expression, context);
  if (expression.kind === 'case') return withoutDeadBranches(expression);
  return expression.kind === 'coalesce' ? withoutDeadAlternatives(expression) : expression;
}

export function foldStableFunctions(expression: Expression, context: RewriteContext): Expression {
  return isFoldable(expression, 'stable') ? evaluated(expression, context) : expression;
}

function isFoldable(expression: Expression, volatility: Volatility): boolean {
  const hasConstantOperands = operandsOf(expression).every(({ kind }) => kind === 'constant');
  // A call earlier in the statement may change what the session answers, and a routine may be slow.
  return (
    hasConstantOperands && ownVolatility(expression) === volatility && !needsSession(expression)
  );
}

/** An error is left for run time, because no row may ever reach the expression. */
function evaluated(expression: Expression, context: RewriteContext): Expression {
  try {
    return constant(evaluateConstant(expression, context.call), expression.type);
  } catch (error) {
    if (error instanceof SqlError) return expression;
    throw error;
  }
}

function withoutDeadBranches(expression: Special): Expression {
  const { operands } = expression;
  const live: Expression[] = [];
  let index = 0;
  for (; index < operands.length - 1 && !isTrue(operands[index]); index += 2) {
    if (!isNeverTrue(operands[index])) live.push(operands[index], operands[index + 1]);
  }
  live.push(operands[Math.min(index + 1, operands.length - 1)]);
  return withLiveOperands(expression, live);
}

function withoutDeadAlternatives(expression: Special): Expression {
  const present = expression.operands.filter((operand) => !isNullConstant(operand));
  const last = present.findIndex(({ kind }) => kind === 'constant');
  return withLiveOperands(expression, last < 0 ? present : present.slice(0, last + 1));
}

function withLiveOperands(expression: Special, operands: readonly Expression[]): Expression {
  if (operands.length === 1) return operands[0];
  return operands.length === expression.operands.length ? expression : { ...expression, operands };
}
