import { constant, isTrue, passThrough, TRUE } from '../../plan/expression-builders.ts';
import type { Assignment, Column, ColumnFactory, Expression } from '../../plan/expression.ts';
import { outputColumns } from '../../plan/logical-structure.ts';
import type { Join, JoinType, LogicalPlan, Values } from '../../plan/logical.ts';
import { BIGINT } from '../../types/sql-type.ts';

export const ONE_ROW: Values = { kind: 'values', columns: [], rows: [[]] };

export function filter(input: LogicalPlan, predicate: Expression): LogicalPlan {
  return isTrue(predicate) ? input : { kind: 'filter', input, predicate };
}

export function join(
  type: JoinType,
  left: LogicalPlan,
  right: LogicalPlan,
  { condition = TRUE, dependent = false }: { condition?: Expression; dependent?: boolean },
): Join {
  return { kind: 'join', type, left, right, condition, dependent };
}

/** Adds columns to those that the input gives. */
export function extend(input: LogicalPlan, added: readonly Assignment[]): LogicalPlan {
  if (added.length === 0) return input;
  const assignments = [...outputColumns(input).map(passThrough), ...added];
  return { kind: 'project', input, assignments };
}

export function columnIdsOf(plan: LogicalPlan): Set<number> {
  return new Set(outputColumns(plan).map(({ id }) => id));
}

export interface Projection {
  readonly plan: LogicalPlan;
  /** One for each expression, and no two the same. */
  readonly columns: readonly Column[];
}

/** Computes exactly these expressions. An input column keeps its identity where it first stands. */
export function project(
  input: LogicalPlan,
  wanted: readonly { readonly name: string; readonly expression: Expression }[],
  factory: ColumnFactory,
): Projection {
  const unused = columnIdsOf(input);
  const assignments = wanted.map(({ name, expression }) =>
    expression.kind === 'column' && unused.delete(expression.id)
      ? passThrough(expression)
      : { column: factory.create(name, expression.type), expression },
  );
  const changesNothing =
    unused.size === 0 && assignments.every(({ column, expression }) => column === expression);
  return {
    plan: changesNothing ? input : { kind: 'project', input, assignments },
    columns: assignments.map(({ column }) => column),
  };
}

export function distinct(input: LogicalPlan, keys: readonly Column[]): LogicalPlan {
  // An aggregate without keys would give a row for an empty input too.
  if (keys.length === 0) return { kind: 'limit', input, count: constant(1n, BIGINT) };
  return { kind: 'aggregate', input, keys, aggregates: [] };
}
