/** A value tested against a list: `IN (...)`, and `ANY` or `ALL` of an array. */
import type { A_Expr } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import { arrayConstructor } from '../../functions/arrays/constructors.ts';
import { type Quantifier, testsMembership } from '../../functions/arrays/quantifiers.ts';
import { requireArrayType } from '../../functions/polymorphism.ts';
import { quantifiedFormOf } from '../../functions/registry.ts';
import { itemsOf } from '../../parser/nodes.ts';
import { evaluateConstant } from '../../plan/evaluate.ts';
import {
  contains,
  isVolatile,
  needsSession,
  ownVolatility,
} from '../../plan/expression-analysis.ts';
import { and, call, inList, not, or } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { arrayOf } from '../../types/arrays/definition.ts';
import { elementTypeOf } from '../../types/registry.ts';
import { baseTypeOf, type SqlType, TypeOid } from '../../types/sql-type.ts';
import type { QualifiedName } from '../names.ts';
import { coerce, isUntyped } from '../resolution/coercion.ts';
import { commonTypeOf, typesOf } from '../resolution/common-type.ts';
import type { Operand, Scope } from '../scope.ts';
import { bindOperand, bindOperands } from './expression.ts';
import { applyOperator, findOperator, type Operator } from './operators.ts';
import { bindOperator } from './predicates.ts';
import { isRow } from './rows.ts';

const COMBINE = { any: or, all: and };

interface TypedList {
  readonly type: SqlType;
  readonly items: readonly Expression[];
}

export function bindInList(
  name: QualifiedName,
  { lexpr, rexpr }: A_Expr,
  scope: Scope,
): Expression {
  const quantifier = name.name === '=' ? 'any' : 'all';
  const combine = COMBINE[quantifier];
  const nodes = itemsOf(rexpr);
  if (isRow(lexpr)) return combine(nodes.map((node) => bindOperator(name, lexpr, node, scope)));
  const left = bindOperand(lexpr, scope);
  const items = bindOperands(nodes, scope);
  const testOne = (item: Operand) => applyOperator(name, [left, item], scope);
  // Items without columns are compared as one common type; each other finds its own operator.
  const fixed = items.filter((item) => !usesColumns(item));
  const type = fixed.length > 1 ? commonTypeOf(typesOf([left, ...fixed])) : undefined;
  if (!type) return combine(items.map(testOne));
  const list = { type, items: fixed.map((item) => coerce(item, type, scope)) };
  const listed = testList(name, quantifier, left, list, scope);
  return combine([listed, ...items.filter(usesColumns).map(testOne)]);
}

function usesColumns({ expression }: Operand): boolean {
  return contains(expression, ({ kind }) => kind === 'column');
}

export function bindArrayComparison(
  name: QualifiedName,
  { kind, lexpr, rexpr }: A_Expr,
  scope: Scope,
): Expression {
  const quantifier = kind === 'AEXPR_OP_ANY' ? 'any' : 'all';
  const [left, right] = [bindOperand(lexpr, scope), bindOperand(rexpr, scope)];
  const { expression } = right;
  const type = isUntyped(expression) ? expression.type : elementTypeOf(baseTypeOf(expression.type));
  if (!type) {
    const message = 'op ANY/ALL (array) requires array on right side';
    throw new SqlError('wrongObjectType', message, { location: name.location });
  }
  const isListed = expression.kind === 'call' && expression.function === arrayConstructor.id;
  if (isListed && !isVolatile(left.expression)) {
    return testList(name, quantifier, left, { type, items: expression.operands }, scope);
  }
  const operator = findTest(name, left, type, scope);
  const operands = [operator.argument(left, 0), arrayArgument(operator, right, name, scope)];
  return call(quantifiedFormOf(operator.function, quantifier), operands);
}

/** An array of what the operator takes on its right. */
function arrayArgument(operator: Operator, array: Operand, name: QualifiedName, scope: Scope) {
  const type = requireArrayType(operator.parameters[1], name.location);
  const expression = coerce(array, type, scope);
  const { promotesTo } = operator.declared;
  return promotesTo ? coerce({ expression }, arrayOf(promotesTo), scope) : expression;
}

function findTest(name: QualifiedName, left: Operand, element: SqlType, scope: Scope): Operator {
  const operator = findOperator(name, [left.expression.type, element], scope);
  if (operator.function.result.oid === TypeOid.bool) return operator;
  const message = 'op ANY/ALL (array) requires operator to yield boolean';
  throw new SqlError('wrongObjectType', message, { location: name.location });
}

function testList(
  name: QualifiedName,
  quantifier: Quantifier,
  left: Operand,
  list: TypedList,
  scope: Scope,
): Expression {
  const operator = findTest(name, left, list.type, scope);
  const subject = operator.argument(left, 0);
  const items = list.items.map((expression) => operator.argument({ expression }, 1));
  if (testsMembership(operator.function, quantifier) && items.every(isConstant)) {
    const valueOf = (item: Expression) =>
      item.kind === 'constant' ? item.value : evaluateConstant(item, scope.statement.context);
    const test = inList(subject, items.map(valueOf));
    return quantifier === 'any' ? test : not(test);
  }
  return COMBINE[quantifier](items.map((item) => call(operator.function, [subject, item])));
}

function isConstant(expression: Expression): boolean {
  if (expression.kind === 'constant') return true;
  if (expression.kind !== 'call' && expression.kind !== 'cast') return false;
  if (needsSession(expression)) return false;
  return ownVolatility(expression) === 'immutable' && expression.operands.every(isConstant);
}
