import { testsMembership } from '../../../functions/arrays/quantifiers.ts';
import { comparedAs } from '../../../functions/comparisons.ts';
import { elementOf } from '../../../functions/polymorphism.ts';
import { scalarFunction } from '../../../functions/registry.ts';
import { contains, isVolatile } from '../../../plan/expression-analysis.ts';
import { and, call, constant, inList, not, or } from '../../../plan/expression-builders.ts';
import type { Expression } from '../../../plan/expression.ts';
import { plainType } from '../../../types/sql-type.ts';
import { isArray } from '../../../types/value.ts';
import type { RewriteContext } from '../context.ts';

const LONGEST_CHAIN = 32;

/** `x = ANY ('{1,2}')` becomes `x IN (1, 2)`, and `x < ALL ('{1,2}')` becomes `x < 1 AND x < 2`. */
export function expandQuantifiers(expression: Expression, context: RewriteContext): Expression {
  if (expression.kind !== 'call') return expression;
  const { quantified } = scalarFunction(expression.function);
  const [subject, array] = expression.operands;
  if (!quantified || array.kind !== 'constant' || isVolatile(subject)) return expression;
  if (!isArray(array.value)) return constant(null, expression.type);
  const { quantifier } = quantified;
  const operator = scalarFunction(quantified.operator);
  const type = plainType(elementOf(array.type));
  // Records of two types can be compared, but kernels and indexes know only one.
  if (operator.comparison && comparedAs(type) !== comparedAs(subject.type)) return expression;
  const { elements } = array.value;
  if (elements.length > 0 && testsMembership(operator, quantifier)) {
    const test = inList(subject, elements);
    return context.simplify(quantifier === 'any' ? test : not(test));
  }
  const hasSubquery = contains(subject, ({ kind }) => kind === 'subquery');
  if (elements.length > LONGEST_CHAIN || hasSubquery) return expression;
  const tests = elements.map((element) => call(operator, [subject, constant(element, type)]));
  return context.simplify(quantifier === 'any' ? or(tests) : and(tests));
}
