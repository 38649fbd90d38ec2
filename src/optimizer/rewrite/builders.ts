import { and, constant, FALSE, isTrue, passThrough, TRUE } from '../../plan/expression-builders.ts';
import type { Assignment, Column, ColumnFactory, Expression } from '../../plan/expression.ts';
import { outputColumns } from '../../plan/logical-structure.ts';
import type { Join, JoinType, LogicalPlan, Values } from '../../plan/logical.ts';
import { BIGINT, BOOLEAN } from '../../types/sql-type.ts';

export const ONE_ROW: Values = { kind: 'values', columns: [], rows: [[]] };

export function isOneRow(plan: LogicalPlan): boolean {
  return plan.kind === 'values' && plan.columns.length === 0 && plan.rows.length === 1;
}

export function filter(input: LogicalPlan, conjuncts: readonly Expression[]): LogicalPlan {
  if (conjuncts.length === 0) return input;
  const predicate = and(conjuncts);
  return isTrue(predicate) ? input : { kind: 'filter', input, predicate };
}

export function project(input: LogicalPlan, assignments: readonly Assignment[]): LogicalPlan {
  return { kind: 'project', input, assignments };
}

/** Adds columns to those of the input. */
export function extend(input: LogicalPlan, assignments: readonly Assignment[]): LogicalPlan {
  if (assignments.length === 0) return input;
  return project(input, [...outputColumns(input).map(passThrough), ...assignments]);
}

export function isPassThrough({ column, expression }: Assignment): boolean {
  return expression.kind === 'column' && expression.id === column.id;
}

/** A column that holds the expression. Unless it is one already, `assignments` gains its definition. */
export function columnFor(
  expression: Expression,
  assignments: Assignment[],
  columns: ColumnFactory,
): Column {
  if (expression.kind === 'column') return expression;
  const column = columns.create('key', expression.type);
  assignments.push({ column, expression });
  return column;
}

export function join(
  type: JoinType,
  left: LogicalPlan,
  right: LogicalPlan,
  condition: Expression,
): Join {
  return { kind: 'join', type, left, right, condition, dependent: false };
}

export function firstRow(input: LogicalPlan): LogicalPlan {
  return { kind: 'limit', input, count: constant(1n, BIGINT) };
}

/** `CASE WHEN condition THEN result ELSE otherwise END`, which evaluates only the branch taken. */
export function when(
  condition: Expression,
  result: Expression,
  otherwise: Expression = constant(null, result.type),
): Expression {
  if (isTrue(condition)) return result;
  return { kind: 'case', type: result.type, operands: [condition, result, otherwise] };
}

export function isNotTrue(condition: Expression): Expression {
  return when(condition, FALSE, TRUE);
}

export function notDistinct(left: Expression, right: Expression): Expression {
  return { kind: 'not-distinct', type: BOOLEAN, operands: [left, right] };
}

export function nullsFor(columns: readonly Column[]): Assignment[] {
  return columns.map((column) => ({ column, expression: constant(null, column.type) }));
}
