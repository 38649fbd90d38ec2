/** Lifts the outer columns out of the operators that put several rows or inputs together. */
import { compare, constant } from '../../../plan/expression-builders.ts';
import type { Column, ColumnFactory, Expression } from '../../../plan/expression.ts';
import type { LogicalPlan, UnionAll, Values } from '../../../plan/logical.ts';
import {
  expressionKey,
  mapOperands,
  substituteColumns,
} from '../../../plan/expression-analysis.ts';
import { INTEGER } from '../../../types/sql-type.ts';
import { columnSet, type ColumnSet, definitionsOf, uses } from '../analysis/columns.ts';
import { asEquation } from '../analysis/equalities.ts';
import { isOneRow, project } from '../builders.ts';
import type { Lifted } from './lifting.ts';

/** Each row tests every arm of a CASE before its own. */
const MOST_ROWS = 64;

/** The rows become their numbers, by which each column picks its expression afterwards. */
export function liftValues({ columns, rows }: Values, factory: ColumnFactory): Lifted | undefined {
  if (rows.length > MOST_ROWS) return undefined;
  const number = factory.create('row', INTEGER);
  const numbers = rows.map((_, index) => [constant(index, INTEGER)]);
  const pick = ({ type }: Column, position: number): Expression => {
    const arms = rows.flatMap((row, at) => [compare('=', number, numbers[at][0]), row[position]]);
    return { kind: 'case', type, operands: [...arms, constant(null, type)] };
  };
  return {
    plan: { kind: 'values', columns: [number], rows: numbers },
    predicates: [],
    deferred: new Map(columns.map((column, position) => [column.id, pick(column, position)])),
  };
}

/** A union of SELECTs without FROM is a VALUES. */
export function asValues({ columns, inputs, inputColumns }: UnionAll): Values | undefined {
  const rows = inputs.flatMap((input, index) => {
    if (input.kind !== 'project' || !isOneRow(input.input)) return [];
    const definitions = definitionsOf(input.assignments);
    return [inputColumns[index].map((column) => substituteColumns(column, definitions))];
  });
  return rows.length === inputs.length ? { kind: 'values', columns, rows } : undefined;
}

/** One input of a union, lifted, with the union's columns in terms of its own. */
export interface LiftedBranch extends Pick<Lifted, 'plan' | 'predicates'> {
  readonly outputs: readonly Expression[];
}

/**
 * When every input equates something of its own with the same outer values, those things become
 * more columns of the union, and one set of predicates serves all.
 */
export function liftUnion(
  union: UnionAll,
  branches: readonly LiftedBranch[],
  outer: ColumnSet,
  factory: ColumnFactory,
): Lifted | undefined {
  const sides = branches.map(({ plan, predicates }) =>
    predicates.map((predicate) => asEquation(predicate, columnSet(plan))?.own),
  );
  const owns = sides.map((ofBranch) => ofBranch.flatMap((own) => own ?? []));
  const keys = owns[0].map(({ type }) => factory.create('key', type));
  const rows = branches.map(({ outputs }, index) => [...outputs, ...owns[index]]);
  const fits = (row: readonly Expression[], index: number) =>
    owns[index].length === keys.length &&
    sides[index].length === keys.length &&
    owns[index].every(
      ({ type }, at) => type.oid === keys[at].type.oid && type.modifier === keys[at].type.modifier,
    ) &&
    !row.some((expression) => uses(expression, outer));
  if (!rows.every(fits)) return undefined;

  const [predicates, ...others] = branches.map((branch, index) =>
    branch.predicates.map((predicate, at) =>
      mapOperands(predicate, (operand) => (operand === owns[index][at] ? keys[at] : operand)),
    ),
  );
  if (!others.every((other) => keyOf(other) === keyOf(predicates))) return undefined;
  const columns = [...union.columns, ...keys];
  const inputColumns = rows.map(() => columns.map(({ name, type }) => factory.create(name, type)));
  const inputs = branches.map(({ plan }, index): LogicalPlan => {
    const assign = (column: Column, at: number) => ({ column, expression: rows[index][at] });
    return project(plan, inputColumns[index].map(assign));
  });
  return { plan: { ...union, columns, inputs, inputColumns }, predicates, deferred: new Map() };
}

function keyOf(predicates: readonly Expression[]): string {
  return predicates.map(expressionKey).join();
}
