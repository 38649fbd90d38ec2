import type { A_Expr, BooleanTest, Node, NullTest } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { itemsOf } from '../../parser/nodes.ts';
import { and, FALSE, isNull, not, or } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { BOOLEAN } from '../../types/sql-type.ts';
import type { QualifiedName } from '../names.ts';
import type { Operand, Scope } from '../scope.ts';
import { bindNullIf } from './conditionals.ts';
import { bindCondition, bindOperand } from './expression.ts';
import { bindArrayComparison, bindInList } from './lists.ts';
import { applyOperator, operatorFor, operatorName } from './operators.ts';
import { bindFields, compareRows, isRow, pairFields, testNull } from './rows.ts';
import { bindSubqueryFields, isScalarSubLink } from './subquery.ts';

/** Everything that the grammar writes as an operator. LIKE and its kin come with theirs named. */
export function bindOperation(operation: A_Expr, scope: Scope): Expression {
  const name = operatorName(operation.name, operation.location, scope);
  switch (operation.kind) {
    case 'AEXPR_IN':
      return bindInList(name, operation, scope);
    case 'AEXPR_OP_ANY':
    case 'AEXPR_OP_ALL':
      return bindArrayComparison(name, operation, scope);
    case 'AEXPR_DISTINCT':
      return not(bindNotDistinct(name, operation, scope));
    case 'AEXPR_NOT_DISTINCT':
      return bindNotDistinct(name, operation, scope);
    case 'AEXPR_NULLIF':
      return bindNullIf(name, operation, scope);
    case 'AEXPR_BETWEEN':
    case 'AEXPR_NOT_BETWEEN':
    case 'AEXPR_BETWEEN_SYM':
    case 'AEXPR_NOT_BETWEEN_SYM':
      return bindBetween(operation, scope);
    default:
      return bindOperator(name, operation.lexpr, required(operation.rexpr, 'operand'), scope);
  }
}

export function bindOperator(
  name: QualifiedName,
  left: Node | undefined,
  right: Node,
  scope: Scope,
): Expression {
  if (!left) return applyOperator(name, [bindOperand(right, scope)], scope);
  if (isRow(left) && isRow(right)) {
    return compareRows(name, bindFields(left, scope), bindFields(right, scope), scope);
  }
  if (isRow(left) && isScalarSubLink(right)) {
    const fields = bindFields(left, scope);
    return compareRows(
      name,
      fields,
      bindSubqueryFields(right.SubLink, fields.length, scope),
      scope,
    );
  }
  return applyOperator(name, [bindOperand(left, scope), bindOperand(right, scope)], scope);
}

function bindBetween({ kind, lexpr, rexpr, location }: A_Expr, scope: Scope): Expression {
  const [first, second] = itemsOf(rexpr);
  const test = (name: string, bound: Node) => bindOperator({ name, location }, lexpr, bound, scope);
  const inside = (low: Node, high: Node) => and([test('>=', low), test('<=', high)]);
  const outside = (low: Node, high: Node) => or([test('<', low), test('>', high)]);
  switch (kind) {
    case 'AEXPR_BETWEEN':
      return inside(first, second);
    case 'AEXPR_NOT_BETWEEN':
      return outside(first, second);
    case 'AEXPR_BETWEEN_SYM':
      return or([inside(first, second), inside(second, first)]);
    default:
      return and([outside(first, second), outside(second, first)]);
  }
}

function isNullLiteral(node: Node | undefined): boolean {
  return node !== undefined && 'A_Const' in node && node.A_Const.isnull === true;
}

function bindNotDistinct(name: QualifiedName, { lexpr, rexpr }: A_Expr, scope: Scope): Expression {
  if (isNullLiteral(rexpr)) return isNull(bindOperand(lexpr, scope).expression);
  if (isNullLiteral(lexpr)) return isNull(bindOperand(rexpr, scope).expression);
  const pairs =
    isRow(lexpr) && isRow(rexpr)
      ? pairFields(bindFields(lexpr, scope), bindFields(rexpr, scope), name.location)
      : [[bindOperand(lexpr, scope), bindOperand(rexpr, scope)]];
  return and(pairs.map((pair) => notDistinct(name, pair, scope)));
}

function notDistinct(name: QualifiedName, pair: readonly Operand[], scope: Scope): Expression {
  const operator = operatorFor(name, pair, scope);
  const equality = operator.apply(pair);
  if (operator.function.comparison) {
    return { kind: 'not-distinct', type: BOOLEAN, operands: equality.operands };
  }
  // An equality between two types has no single order to test with.
  const nulls = pair.map((operand, at) => isNull(operator.accept(operand, at)));
  return { kind: 'coalesce', type: BOOLEAN, operands: [equality, and(nulls)] };
}

export function bindNullTest({ arg, nulltesttype }: NullTest, scope: Scope): Expression {
  return testNull(bindOperand(arg, scope).expression, nulltesttype !== 'IS_NULL');
}

export function bindBooleanTest(test: BooleanTest, scope: Scope): Expression {
  const construct = required(test.booltesttype, 'test').replaceAll('_', ' ');
  const operand = bindCondition(test.arg, construct, scope);
  const holds = construct.endsWith('UNKNOWN')
    ? isNull(operand)
    : falseWhenNull(construct.endsWith('TRUE') ? operand : not(operand));
  return construct.includes('NOT') ? not(holds) : holds;
}

function falseWhenNull(condition: Expression): Expression {
  return { kind: 'coalesce', type: BOOLEAN, operands: [condition, FALSE] };
}
