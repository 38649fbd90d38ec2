import { contains, operandsOf } from '../../../plan/expression-analysis.ts';
import type { Assignment, Column, ColumnId, Expression } from '../../../plan/expression.ts';
import { expressionsOf, inputsOf, outputColumns } from '../../../plan/logical-structure.ts';
import type { LogicalPlan } from '../../../plan/logical.ts';

export type ColumnSet = ReadonlySet<ColumnId>;

export function idsOf(columns: readonly Column[]): Set<ColumnId> {
  const ids = new Set<ColumnId>();
  for (const { id } of columns) ids.add(id);
  return ids;
}

/** Plans never change, so a property is worked out once for each. */
export function cached<T>(compute: (plan: LogicalPlan) => T): (plan: LogicalPlan) => T {
  const known = new WeakMap<LogicalPlan, T>();
  return (plan) => {
    let value = known.get(plan);
    if (value === undefined) known.set(plan, (value = compute(plan)));
    return value;
  };
}

export const columnSet = cached((plan): ColumnSet => idsOf(outputColumns(plan)));

export function uses(expression: Expression, columns: ColumnSet): boolean {
  return contains(expression, (part) => part.kind === 'column' && columns.has(part.id));
}

export function usesOnly(expression: Expression, columns: ColumnSet): boolean {
  return !contains(expression, (part) => part.kind === 'column' && !columns.has(part.id));
}

export function addUsedColumns(expression: Expression, found: Set<ColumnId>): void {
  if (expression.kind === 'column') found.add(expression.id);
  else for (const operand of operandsOf(expression)) addUsedColumns(operand, found);
}

/** The columns that the plan takes from a dependent join above it. */
export const outerReferences: (plan: LogicalPlan) => ColumnSet = cached((plan) => {
  const found = new Set<ColumnId>();
  for (const expression of expressionsOf(plan)) addUsedColumns(expression, found);
  const inputs = inputsOf(plan);
  for (const input of inputs) for (const id of outerReferences(input)) found.add(id);
  for (const input of inputs) for (const id of columnSet(input)) found.delete(id);
  return found;
});

export function dependsOn(plan: LogicalPlan, columns: ColumnSet): boolean {
  for (const id of outerReferences(plan)) if (columns.has(id)) return true;
  return false;
}

export function definitionsOf(assignments: readonly Assignment[]): Map<ColumnId, Expression> {
  const definitions = new Map<ColumnId, Expression>();
  for (const { column, expression } of assignments) {
    if (expression.kind !== 'column' || expression.id !== column.id) {
      definitions.set(column.id, expression);
    }
  }
  return definitions;
}

export function distinctColumns(columns: readonly Column[]): readonly Column[] {
  const byId = new Map(columns.map((column) => [column.id, column]));
  return byId.size === columns.length ? columns : [...byId.values()];
}
