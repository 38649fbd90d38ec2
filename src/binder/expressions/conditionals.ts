import type { A_Expr, CaseExpr, CoalesceExpr, MinMaxExpr, Node } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import { locationOf, unwrap } from '../../parser/nodes.ts';
import { constant } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { definitionOf } from '../../types/registry.ts';
import type { QualifiedName } from '../names.ts';
import { typeNameOf, withDefaultType } from '../resolution/coercion.ts';
import { unify } from '../resolution/common-type.ts';
import type { Operand, Scope } from '../scope.ts';
import { bindCondition, bindOperand, bindOperands } from './expression.ts';
import { UNTYPED_NULL } from './literals.ts';
import { applyOperator, operatorFor } from './operators.ts';
import { forbidSetFunctions } from './set-function.ts';

export function bindCase(syntax: CaseExpr, scope: Scope): Expression {
  return forbidSetFunctions('CASE', scope, () => {
    const subject = syntax.arg && bindSubject(syntax.arg, scope);
    const branches = (syntax.args ?? []).map((node) => {
      const { expr, result, location } = unwrap(node, 'CaseWhen');
      const condition = subject
        ? applyOperator({ name: '=', location }, [subject, bindOperand(expr, scope)], scope)
        : bindCondition(expr, 'CASE/WHEN', scope);
      return { condition, result: bindOperand(result, scope) };
    });
    const { defresult } = syntax;
    const fallback = defresult ? bindOperand(defresult, scope) : { expression: UNTYPED_NULL };
    // ELSE weighs most in the choice of a type.
    const results = [fallback, ...branches.map(({ result }) => result)];
    const { type, expressions } = unify(results, 'CASE', scope);
    const pairs = branches.flatMap(({ condition }, index) => [condition, expressions[index + 1]]);
    return { kind: 'case', type, operands: [...pairs, expressions[0]] };
  });
}

function bindSubject(node: Node, scope: Scope): Operand {
  return { expression: withDefaultType(bindOperand(node, scope), scope), node };
}

export function bindCoalesce({ args }: CoalesceExpr, scope: Scope): Expression {
  const operands = forbidSetFunctions('COALESCE', scope, () => bindOperands(args, scope));
  const { type, expressions } = unify(operands, 'COALESCE', scope);
  return { kind: 'coalesce', type, operands: expressions };
}

export function bindExtreme({ op, args }: MinMaxExpr, scope: Scope): Expression {
  const kind = op === 'IS_LEAST' ? 'least' : 'greatest';
  const { type, expressions } = unify(bindOperands(args, scope), kind.toUpperCase(), scope);
  if (!definitionOf(type).compare) {
    const message = `could not identify a comparison function for type ${typeNameOf(type)}`;
    throw new SqlError('undefinedFunction', message, { location: locationOf(args?.[0]) });
  }
  return { kind, type, operands: expressions };
}

/** The result has the type that the equality declares for its first operand. */
export function bindNullIf(
  name: QualifiedName,
  { lexpr, rexpr }: A_Expr,
  scope: Scope,
): Expression {
  const pair = [bindOperand(lexpr, scope), bindOperand(rexpr, scope)];
  const operator = operatorFor(name, pair, scope);
  const equal = operator.apply(pair);
  const value = operator.accept(pair[0], 0);
  return { kind: 'case', type: value.type, operands: [equal, constant(null, value.type), value] };
}
