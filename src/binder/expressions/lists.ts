/** A value tested against a list: `IN (...)`, and `ANY` or `ALL` of an array constructor. */
import type { A_Expr, Node } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { itemsOf, locationOf } from '../../parser/nodes.ts';
import { evaluateConstant } from '../../plan/evaluate.ts';
import { contains, ownVolatility } from '../../plan/expression-analysis.ts';
import { and, call, not, or } from '../../plan/expression-builders.ts';
import type { Expression, InList } from '../../plan/expression.ts';
import { BOOLEAN, type SqlType, TypeOid } from '../../types/sql-type.ts';
import type { QualifiedName } from '../names.ts';
import { coerce } from '../resolution/coercion.ts';
import { commonTypeOf, typesOf, unify } from '../resolution/common-type.ts';
import type { Operand, Scope } from '../scope.ts';
import { bindTypeName } from '../type-name.ts';
import { castExplicitly } from './casts.ts';
import { bindOperand, bindOperands } from './expression.ts';
import { applyOperator, findOperator } from './operators.ts';
import { bindOperator } from './predicates.ts';
import { isRow } from './rows.ts';

type Quantifier = 'any' | 'all';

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
  const left = bindOperand(lexpr, scope);
  const list = bindArrayConstructor(required(rexpr, 'array'), scope);
  return testList(name, kind === 'AEXPR_OP_ANY' ? 'any' : 'all', left, list, scope);
}

function bindArrayConstructor(node: Node, scope: Scope): TypedList {
  const { arg: array, typeName, location } = 'TypeCast' in node ? node.TypeCast : { arg: node };
  if (!array || !('A_ArrayExpr' in array) || (typeName && !typeName.arrayBounds)) {
    throw unsupported('ANY or ALL of an array that is not an ARRAY[...] list', locationOf(node));
  }
  const operands = bindOperands(array.A_ArrayExpr.elements, scope);
  if (typeName) {
    const type = bindTypeName({ ...typeName, arrayBounds: undefined }, scope.statement);
    const items = operands.map((operand) => castExplicitly(operand, type, location, scope));
    return { type, items };
  }
  if (operands.length === 0) {
    throw new SqlError('indeterminateDatatype', 'cannot determine type of empty array', {
      location: locationOf(node),
      hint: 'Explicitly cast to the desired type, for example ARRAY[]::integer[].',
    });
  }
  const { type, expressions } = unify(operands, 'ARRAY', scope);
  return { type, items: expressions };
}

function testList(
  name: QualifiedName,
  quantifier: Quantifier,
  left: Operand,
  list: TypedList,
  scope: Scope,
): Expression {
  const operator = findOperator(name, [left.expression.type, list.type], scope);
  const { comparison, result } = operator.function;
  if (result.oid !== TypeOid.bool) {
    const message = 'op ANY/ALL (array) requires operator to yield boolean';
    throw new SqlError('wrongObjectType', message, { location: name.location });
  }
  const subject = operator.argument(left, 0);
  const items = list.items.map((expression) => operator.argument({ expression }, 1));
  const isMembership = comparison === (quantifier === 'any' ? '=' : '<>');
  if (isMembership && items.length > 0 && items.every(isConstant)) {
    const test = inList(subject, items, scope);
    return quantifier === 'any' ? test : not(test);
  }
  return COMBINE[quantifier](items.map((item) => call(operator.function, [subject, item])));
}

function isConstant(expression: Expression): boolean {
  if (expression.kind === 'constant') return true;
  if (expression.kind !== 'call' && expression.kind !== 'cast') return false;
  return ownVolatility(expression) === 'immutable' && expression.operands.every(isConstant);
}

function inList(subject: Expression, items: readonly Expression[], scope: Scope): InList {
  const all = items.map((item) =>
    item.kind === 'constant' ? item.value : evaluateConstant(item, scope.statement.context),
  );
  const values = all.filter((value) => value !== null);
  const hasNull = values.length < all.length;
  return { kind: 'in-list', type: BOOLEAN, operands: [subject], values, hasNull };
}
