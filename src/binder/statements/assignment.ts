/** How values get into a table's columns. */
import type { RelationColumn, Table, TableColumn, View } from '../../catalog/catalog.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { locationOf } from '../../parser/nodes.ts';
import { constant } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { relabel, tryCoerce, typeNameOf } from '../resolution/coercion.ts';
import type { Operand, Scope } from '../scope.ts';
import { bindDefault } from '../table-rules.ts';

/** The operand as exactly the column's type. */
export function assignTo(
  { name, type }: RelationColumn,
  operand: Operand,
  scope: Scope,
): Expression {
  const assigned = tryCoerce(operand, type, 'assignment', scope);
  if (assigned) return relabel(assigned, type);
  const isDefault = scope.clause === 'DEFAULT expressions';
  const given = `${isDefault ? 'default ' : ''}expression is of type ${typeNameOf(operand.expression.type)}`;
  throw new SqlError(
    'datatypeMismatch',
    `column "${name}" is of type ${typeNameOf(type)} but ${given}`,
    {
      location: isDefault ? undefined : locationOf(operand.node),
      hint: 'You will need to rewrite or cast the expression.',
    },
  );
}

export function defaultOf(column: TableColumn, scope: Scope): Expression {
  return bindDefault(column, scope) ?? constant(null, column.type);
}

export interface ColumnName {
  readonly name?: string;
  readonly location?: number;
}

/** The positions of the columns in a statement's list, or of all when it has none. */
export function columnPositions(relation: Table | View, names: readonly ColumnName[]): number[] {
  if (names.length === 0) return [...relation.columns.keys()];
  const positions = new Set<number>();
  for (const { name, location } of names) {
    const position = relation.columns.findIndex((column) => column.name === name);
    if (position < 0) {
      const message = `column "${name}" of relation "${relation.name}" does not exist`;
      throw new SqlError('undefinedColumn', message, { location });
    }
    if (positions.has(position)) {
      throw new SqlError('duplicateColumn', `column "${name}" specified more than once`, {
        location,
      });
    }
    positions.add(position);
  }
  return [...positions];
}
