/** Builds the small queries with which constraints look at whole tables. */
import type { Table } from '../../catalog/catalog.ts';
import { and, compare, constant, or } from '../../plan/expression-builders.ts';
import { type Column, ColumnFactory, type Expression } from '../../plan/expression.ts';
import {
  type LogicalPlan,
  type LogicalQuery,
  ROW_ID_POSITION,
  type Scan,
} from '../../plan/logical.ts';
import type { RowRange } from '../../storage/stamps.ts';
import { BIGINT, BOOLEAN, plainType } from '../../types/sql-type.ts';
import type { Datum, Value } from '../../types/value.ts';
import { type Batch, rowAt } from '../../vectors/batch.ts';
import { valueReader } from '../../vectors/values.ts';
import type { FullKey } from './keys.ts';
import type { Reference } from './reference.ts';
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

/** The keys that the rows in the ranges have, in the order in which they first come. */
export function distinctKeys(
  table: Table,
  positions: readonly number[],
  ranges: readonly RowRange[],
): LogicalQuery {
  const factory = new ColumnFactory();
  const { plan, columns } = scanOf(table, [ROW_ID_POSITION, ...positions], factory);
  const [row, ...keys] = columns;
  const spans = joined(ranges).map(({ first, count }) =>
    between(row, BigInt(first), BigInt(first + count - 1)),
  );
  const column = factory.create('first', BIGINT);
  const aggregates = [{ column, function: 'min(int8)', operands: [row], distinct: false }];
  const input: LogicalPlan = {
    kind: 'aggregate',
    input: filtered(plan, or(spans)),
    keys,
    aggregates,
  };
  const order = [{ column, descending: false, nullsFirst: false }];
  return queryOf({ kind: 'sort', input, keys: order }, keys, factory);
}

function joined(ranges: readonly RowRange[]): RowRange[] {
  const spans: { first: number; count: number }[] = [];
  for (const { first, count } of ranges) {
    const last = spans.at(-1);
    if (last && last.first + last.count === first) last.count += count;
    else spans.push({ first, count });
  }
  return spans;
}

/** A longer list of values would cost more to plan than it saves. */
const LONGEST_LIST = 4096;

/** The identifiers and keys of the children with these sorted common keys, and of some others. */
export function possibleChildren({ child }: Reference, keys: readonly FullKey[]): LogicalQuery {
  const factory = new ColumnFactory();
  const { plan, columns } = scanOf(child.table, [ROW_ID_POSITION, ...child.positions], factory);
  const leading = child.columns[0].compared(columns[1]);
  const values = keys.map(([value]) => value);
  const tests = [between(leading, values[0], values[values.length - 1])];
  if (values.length > 1 && values.length <= LONGEST_LIST) {
    tests.push({ kind: 'in-list', type: BOOLEAN, operands: [leading], values, hasNull: false });
  }
  return queryOf(filtered(plan, and(tests)), columns, factory);
}

function between(operand: Expression, low: Datum, high: Datum): Expression {
  const type = plainType(operand.type);
  return and([
    compare('>=', operand, constant(low, type)),
    compare('<=', operand, constant(high, type)),
  ]);
}

function queryOf(plan: LogicalPlan, output: readonly Column[], factory: ColumnFactory) {
  return { plan, output, shared: [], nextColumnId: factory.nextId };
}

export async function firstRow(
  host: WriteHost,
  input: LogicalPlan,
  output: readonly Column[],
  factory: ColumnFactory,
): Promise<Value[] | undefined> {
  const plan: LogicalPlan = { kind: 'limit', input, count: constant(1n, BIGINT) };
  let found: Value[] | undefined;
  await host.readLatest(queryOf(plan, output, factory), (batch) => {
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
