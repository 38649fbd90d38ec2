import { COMPARISON_RULES } from '../../../functions/comparisons.ts';
import { asComparison, mapOperands } from '../../../plan/expression-analysis.ts';
import {
  and,
  compare,
  constant,
  FALSE,
  isNull,
  isTrue,
  not,
  or,
} from '../../../plan/expression-builders.ts';
import type { Expression, Special } from '../../../plan/expression.ts';
import { BOOLEAN } from '../../../types/sql-type.ts';
import { isNeverTrue, isNullConstant } from '../analysis/nulls.ts';
import type { RewriteContext } from '../context.ts';

export function simplifyBooleans(expression: Expression, context: RewriteContext): Expression {
  switch (expression.kind) {
    case 'and':
    case 'or':
      return simplifyConnective(expression);
    case 'not-distinct': {
      const [left, right] = expression.operands;
      if (isNullConstant(right)) return isNull(left);
      return isNullConstant(left) ? isNull(right) : expression;
    }
    case 'call':
      return withoutBooleanComparison(expression, context);
    default:
      return expression;
  }
}

function simplifyConnective(expression: Special): Expression {
  const { kind, operands } = expression;
  if (!operands.some((operand) => operand.kind === 'constant' || operand.kind === kind)) {
    return expression;
  }
  const decisive = kind === 'or';
  const has = (operand: Expression, value: boolean) =>
    operand.kind === 'constant' && operand.value === value;
  if (operands.some((operand) => has(operand, decisive))) return constant(decisive, BOOLEAN);
  if (operands.every((operand) => operand.kind !== kind && !has(operand, !decisive))) {
    return expression;
  }
  const rest = operands.filter((operand) => !has(operand, !decisive));
  return decisive ? or(rest) : and(rest);
}

function withoutBooleanComparison(expression: Expression, context: RewriteContext): Expression {
  const parts = asComparison(expression);
  if (parts?.right.kind !== 'constant' || typeof parts.right.value !== 'boolean') return expression;
  if (parts.comparison !== '=' && parts.comparison !== '<>') return expression;
  const keepsSense = parts.right.value === (parts.comparison === '=');
  return keepsSense ? parts.left : context.simplify(not(parts.left));
}

export function pushNegations(expression: Expression, context: RewriteContext): Expression {
  if (expression.kind !== 'not') return expression;
  const negation = negationOf(expression.operands[0]);
  return negation ? context.simplify(negation) : expression;
}

function negationOf(expression: Expression): Expression | undefined {
  if (expression.kind === 'not') return expression.operands[0];
  if (expression.kind === 'and' || expression.kind === 'or') {
    const operands = expression.operands.map((operand) => negationOf(operand) ?? not(operand));
    return expression.kind === 'and' ? or(operands) : and(operands);
  }
  const parts = asComparison(expression);
  return parts && compare(COMPARISON_RULES[parts.comparison].negated, parts.left, parts.right);
}

/** An expression that is true for the same rows, for places where NULL and false act alike. */
export function asCondition(expression: Expression): Expression {
  switch (expression.kind) {
    case 'constant':
      return expression.value === null ? FALSE : expression;
    case 'and':
    case 'or':
      return mapOperands(expression, asCondition);
    case 'not-distinct': {
      const [left, right] = expression.operands;
      if (isTrue(right)) return asCondition(left);
      return right.kind === 'constant' ? compareUnlessNull(expression) : expression;
    }
    case 'coalesce': {
      const [first, ...rest] = expression.operands;
      return rest.every(isNeverTrue) ? asCondition(first) : expression;
    }
    default:
      return expression;
  }
}

function compareUnlessNull(expression: Special): Expression {
  const [left, right] = expression.operands;
  return isNullConstant(right) ? expression : compare('=', left, right);
}
