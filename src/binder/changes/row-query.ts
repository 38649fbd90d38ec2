/** Builds the queries that are asked about one row at a time. */
import type { Column, Expression } from '../../plan/expression.ts';
import type { LogicalPlan, Values } from '../../plan/logical.ts';
import { project, type Projection } from '../queries/plans.ts';
import { finishQuery } from '../queries/query.ts';
import type { StatementState } from '../scope.ts';
import type { RowQuery } from './bound-write.ts';

/** A column, and the index of its value among those that a row query is given. */
export type Input = readonly [column: Column, index: number];

/** `build` runs after the whole statement is bound, when the number of its parameters is known. */
export function rowQuery(statement: StatementState, build: () => Projection): RowQuery {
  let query: ReturnType<RowQuery> | undefined;
  return () => {
    if (query) return query;
    const { plan, columns } = build();
    return (query = finishQuery(plan, columns, statement));
  };
}

export function inputsFrom(first: number, columns: readonly Column[]): Input[] {
  return columns.map((column, index) => [column, first + index]);
}

export function inputValue([{ type }, index]: Input, { parameters }: StatementState): Expression {
  return { kind: 'parameter', type, index: parameters.count + index };
}

export function inputRow(inputs: readonly Input[], statement: StatementState): Values {
  const row = inputs.map((input) => inputValue(input, statement));
  return { kind: 'values', columns: inputs.map(([column]) => column), rows: [row] };
}

export function compute(
  input: LogicalPlan,
  expressions: readonly Expression[],
  { columns }: StatementState,
): Projection {
  const wanted = expressions.map((expression) => ({ name: '?column?', expression }));
  return project(input, wanted, columns);
}
