/** Builds the small queries with which constraints look at whole tables. */
import type { Table } from '../../catalog/catalog.ts';
import { constant } from '../../plan/expression-builders.ts';
import type { Column, ColumnFactory, Expression } from '../../plan/expression.ts';
import { type LogicalPlan, ROW_ID_POSITION, type Scan } from '../../plan/logical.ts';
import { BIGINT } from '../../types/sql-type.ts';
import type { Value } from '../../types/value.ts';
import { type Batch, rowAt } from '../../vectors/batch.ts';
import { valueReader } from '../../vectors/values.ts';
import type { WriteHost } from './write-host.ts';

export interface TableScan {
  readonly plan: Scan;
  /** One for each of the positions asked for. */
  readonly columns: readonly Column[];
}

/** It takes no column to be free of NULLs, since that may be the very question. */
export function scanOf(
  table: Table,
  positions: readonly number[],
  factory: ColumnFactory,
): TableScan {
  const { oid, schema, name: alias } = table;
  const sources = positions.map((position) => {
    const { name, type } = position === ROW_ID_POSITION ? ROW_ID : table.columns[position];
    return { column: factory.create(name, type, alias), position, notNull: false };
  });
  return {
    plan: { kind: 'scan', table: { oid, schema, name: alias, alias }, sources },
    columns: sources.map(({ column }) => column),
  };
}

const ROW_ID = { name: 'row', type: BIGINT };

export function filtered(input: LogicalPlan, predicate: Expression): LogicalPlan {
  return { kind: 'filter', input, predicate };
}

export async function firstRow(
  host: WriteHost,
  input: LogicalPlan,
  output: readonly Column[],
  { nextId }: ColumnFactory,
): Promise<Value[] | undefined> {
  const plan: LogicalPlan = { kind: 'limit', input, count: constant(1n, BIGINT) };
  let found: Value[] | undefined;
  await host.readLatest({ plan, output, shared: [], nextColumnId: nextId }, (batch) => {
    if (batch.count > 0) found = rowReader(batch, output)(0);
  });
  return found;
}

/** Gives the values of the batch's row at an index. */
export function rowReader(
  batch: Batch,
  columns: readonly Pick<Column, 'type'>[],
): (index: number) => Value[] {
  const readers = columns.map(({ type }, at) => valueReader(batch.vectors[at], type));
  return (index) => {
    const row = rowAt(batch, index);
    return readers.map((read) => read(row));
  };
}
