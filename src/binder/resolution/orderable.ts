import { SqlError } from '../../errors/sql-error.ts';
import { locationOf } from '../../parser/nodes.ts';
import type { Expression } from '../../plan/expression.ts';
import { definitionOf } from '../../types/registry.ts';
import type { Operand, Scope } from '../scope.ts';
import { typeNameOf, withDefaultType } from './coercion.ts';

/** The operand as a key to group by or to remove duplicates of. */
export function groupable(operand: Operand, scope: Scope): Expression {
  return withOrder(operand, 'equality', scope);
}

export function sortable(operand: Operand, scope: Scope): Expression {
  return withOrder(operand, 'ordering', scope);
}

function withOrder(operand: Operand, need: 'equality' | 'ordering', scope: Scope): Expression {
  const expression = withDefaultType(operand, scope);
  if (definitionOf(expression.type).compare) return expression;
  const message = `could not identify an ${need} operator for type ${typeNameOf(expression.type)}`;
  const hint =
    need === 'ordering' ? 'Use an explicit ordering operator or modify the query.' : undefined;
  throw new SqlError('undefinedFunction', message, { location: locationOf(operand.node), hint });
}
