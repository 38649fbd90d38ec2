/** The expressions by which PL/pgSQL assigns. Their operands are parameters. */
import type { Node } from 'libpg-query';
import type { Expression } from '../../plan/expression.ts';
import { baseTypeOf, type SqlType, TEXT } from '../../types/sql-type.ts';
import type { BindingEnvironment } from '../bound-statement.ts';
import { bindOperand } from '../expressions/expression.ts';
import { assignIndirection } from '../expressions/indirection.ts';
import { coerce, tryCoerce } from '../resolution/coercion.ts';
import { rootScope, type Scope, StatementState } from '../scope.ts';
import { Variables } from './variables.ts';

export function bindConversion(
  from: SqlType,
  to: SqlType,
  environment: BindingEnvironment,
): Expression {
  const expression: Expression = { kind: 'parameter', type: from, index: 0 };
  return convertLeniently(expression, to, rootScope(new StatementState(environment)));
}

/** Where there is no assignment cast, the value goes through its text form. */
export function convertLeniently(expression: Expression, to: SqlType, scope: Scope): Expression {
  const assigned = tryCoerce({ expression }, to, 'assignment', scope);
  if (assigned) return assigned;
  const text: Expression = { kind: 'cast', method: 'text', type: TEXT, operands: [expression] };
  const read = coerce({ expression: text }, baseTypeOf(to), scope);
  return tryCoerce({ expression: read }, to, 'assignment', scope) ?? read;
}

/** Gives `$1` with the part at `path` replaced. The nodes refer to the other operands by number. */
export function bindPartAssignment(
  name: string,
  { path, value }: { readonly path: readonly Node[]; readonly value: Node },
  types: readonly SqlType[],
  environment: BindingEnvironment,
): Expression {
  const variables = new Variables({
    conflict: 'use_column',
    named: () => [],
    numbered: (number) => number - 1,
    typeOf: (index) => types[index],
  });
  const scope = { ...rootScope(new StatementState(environment)), variables };
  const [whole] = types.map((_, at) => bindOperand({ ParamRef: { number: at + 1 } }, scope));
  return assignIndirection(
    whole.expression,
    { name, path, value: bindOperand(value, scope), convert: convertLeniently },
    scope,
  );
}
