import type { BoolExpr, Node, ParamRef } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { kindOf, locationOf } from '../../parser/nodes.ts';
import { and, not, or } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { BOOLEAN } from '../../types/sql-type.ts';
import { noSuchParameter } from '../parameters.ts';
import { coerceArgument } from '../resolution/coercion.ts';
import type { Operand, Scope } from '../scope.ts';
import { checkedInput } from '../types/domain-checks.ts';
import { bindArray } from './array-constructor.ts';
import { bindCast, bindCollate } from './casts.ts';
import { bindColumnReference } from './column-reference.ts';
import { bindCase, bindCoalesce, bindExtreme } from './conditionals.ts';
import { bindFunctionCall } from './function-call.ts';
import { bindGroupingCall } from './grouping-call.ts';
import { bindIndirection } from './indirection.ts';
import { bindLiteral } from './literals.ts';
import { bindBooleanTest, bindNullTest, bindOperation } from './predicates.ts';
import { bindRow } from './rows.ts';
import { bindSubLink } from './subquery.ts';
import { bindValueFunction } from './value-functions.ts';

export function bindExpression(node: Node, scope: Scope): Expression {
  if ('ColumnRef' in node)
    return (
      scope.variables?.named(node.ColumnRef, scope) ?? bindColumnReference(node.ColumnRef, scope)
    );
  if ('A_Const' in node) return bindLiteral(node.A_Const);
  if ('A_Expr' in node) return bindOperation(node.A_Expr, scope);
  if ('ParamRef' in node) return bindParameter(node.ParamRef, scope);
  if ('BoolExpr' in node) return bindConnective(node.BoolExpr, scope);
  if ('FuncCall' in node) return bindFunctionCall(node.FuncCall, scope);
  if ('GroupingFunc' in node) return bindGroupingCall(node.GroupingFunc, scope);
  if ('TypeCast' in node) return bindCast(node.TypeCast, scope);
  if ('NullTest' in node) return bindNullTest(node.NullTest, scope);
  if ('BooleanTest' in node) return bindBooleanTest(node.BooleanTest, scope);
  if ('RowExpr' in node) return bindRow(node.RowExpr, scope);
  if ('A_ArrayExpr' in node) return bindArray(node.A_ArrayExpr, scope);
  if ('A_Indirection' in node) return bindIndirection(node.A_Indirection, scope);
  if ('CaseExpr' in node) return bindCase(node.CaseExpr, scope);
  if ('CoalesceExpr' in node) return bindCoalesce(node.CoalesceExpr, scope);
  if ('MinMaxExpr' in node) return bindExtreme(node.MinMaxExpr, scope);
  if ('SubLink' in node) return bindSubLink(node.SubLink, scope);
  if ('SQLValueFunction' in node) return bindValueFunction(node.SQLValueFunction, scope);
  if ('CollateClause' in node) return bindCollate(node.CollateClause, scope);
  throw refusal(node);
}

export function bindOperand(written: Node | undefined, scope: Scope): Operand {
  const node = required(written, 'operand');
  return { expression: bindExpression(node, scope), node };
}

export function bindOperands(nodes: readonly Node[] | undefined, scope: Scope): Operand[] {
  return (nodes ?? []).map((node) => bindOperand(node, scope));
}

export function bindCondition(node: Node | undefined, construct: string, scope: Scope): Expression {
  return coerceArgument(bindOperand(node, scope), BOOLEAN, construct, scope);
}

function bindParameter({ number = 0, location }: ParamRef, scope: Scope): Expression {
  const variable = scope.variables?.numbered(number, scope);
  if (variable) return variable;
  if (scope.recording ?? scope.variables) throw noSuchParameter(number, location);
  return checkedInput(scope.statement.parameters.use(number, location), scope);
}

function bindConnective({ boolop, args = [] }: BoolExpr, scope: Scope): Expression {
  if (boolop === 'NOT_EXPR') return not(bindCondition(args[0], 'NOT', scope));
  if (boolop === 'OR_EXPR') return or(args.map((node) => bindCondition(node, 'OR', scope)));
  return and(args.map((node) => bindCondition(node, 'AND', scope)));
}

const MISSING_FORMS: Readonly<Partial<Record<string, string>>> = {
  NamedArgExpr: 'a named argument',
  XmlExpr: 'XML',
  XmlSerialize: 'XML',
};

function refusal(node: Node): SqlError {
  const location = locationOf(node);
  if ('SetToDefault' in node) {
    return new SqlError('syntaxError', 'DEFAULT is not allowed in this context', { location });
  }
  const kind = kindOf(node);
  const feature = kind.startsWith('Json') ? 'SQL/JSON' : MISSING_FORMS[kind];
  return unsupported(feature ?? `an expression of kind ${kind}`, location);
}
