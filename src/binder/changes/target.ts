/** The table that a statement changes, which it may name through views. */
import type { RangeVar } from 'libpg-query';
import { type Relation, relationKindOf, type Table, type View } from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { Assignment, Expression } from '../../plan/expression.ts';
import { outputColumns } from '../../plan/logical-structure.ts';
import type { LogicalPlan, Scan } from '../../plan/logical.ts';
import { extend, filter } from '../queries/plans.ts';
import { rangeColumns, resolveRelation, scanTable } from '../queries/relations.ts';
import type { RangeItem, Scope, StatementState } from '../scope.ts';
import type { WriteCommand, WrittenTable } from './bound-write.ts';
import { compute, inputRow, inputsFrom, rowQuery } from './row-query.ts';
import { bindViewTarget } from './view-target.ts';

export interface ViewLayer {
  readonly view: View;
  readonly condition: Expression;
  /** Its columns that are no column of the relation below it. */
  readonly computed: readonly Assignment[];
}

export interface TargetRows {
  readonly table: Table;
  /** Of all the table's columns. */
  readonly scan: Scan;
  /** From the table outwards. */
  readonly layers: readonly ViewLayer[];
}

export interface WriteTarget extends TargetRows {
  readonly relation: Table | View;
  readonly command: WriteCommand;
  /** Has the relation's columns. Those that can be assigned to are columns of `scan`. */
  readonly item: RangeItem;
}

/** Its item is known to the scope's level, for hints, but is not brought into sight. */
export function bindTarget(
  written: RangeVar | undefined,
  command: WriteCommand,
  scope: Scope,
): WriteTarget {
  const range = required(written, 'table');
  const resolved = resolveRelation(range, scope, 'row exclusive');
  const relation = changeable(resolved.relation, command, range, scope);
  const name = range.alias?.aliasname ?? range.relname ?? '';
  const { rows, columns } =
    relation.kind === 'table'
      ? tableRows(relation, name, scope)
      : bindViewTarget(relation, command, scope);
  const item = {
    name,
    columns: rangeColumns(resolved, columns, scope),
    relation:
      relation.schema === resolved.schema ? relation : { ...relation, schema: resolved.schema },
    aliased: range.alias !== undefined,
  };
  scope.level.items.push(item);
  return { table: rows.table, scan: rows.scan, layers: rows.layers, relation, command, item };
}

function tableRows(table: Table, alias: string, scope: Scope) {
  const { plan, columns } = scanTable(table, alias, scope);
  const scan = required(plan.kind === 'scan' ? plan : undefined, 'scan');
  return { rows: { table, scan, layers: [] }, columns };
}

function changeable(
  relation: Relation,
  command: WriteCommand,
  range: RangeVar,
  scope: Scope,
): Table | View {
  const [kind, name] = [relationKindOf(relation), relation.name];
  if (relation.kind === 'index') {
    throw new SqlError('wrongObjectType', `"${name}" is an index`, { location: range.location });
  }
  if (command === 'MERGE' && kind !== 'table') {
    throw new SqlError('featureNotSupported', `cannot execute MERGE on relation "${name}"`, {
      detail: `This operation is not supported for ${kind}s.`,
    });
  }
  if (
    relation.kind === 'sequence' ||
    (kind === 'materialized view' && !scope.statement.isRefresh)
  ) {
    throw new SqlError('wrongObjectType', `cannot change ${kind} "${name}"`);
  }
  return relation;
}

/** The rows that the target shows. */
export function visibleRows({ scan, layers }: TargetRows): LogicalPlan {
  return layers.reduce<LogicalPlan>(
    (plan, { condition, computed }) => extend(filter(plan, condition), computed),
    scan,
  );
}

/** Adds the views' columns to rows of the table, whether or not the views show those rows. */
export function withViewColumns({ layers }: TargetRows, rows: LogicalPlan): LogicalPlan {
  return layers.reduce((plan, { computed }) => extend(plan, computed), rows);
}

export function writtenTable(target: WriteTarget, statement: StatementState): WrittenTable {
  const { table, scan, layers } = target;
  const { alias } = scan.table;
  const checked = layers.filter(
    ({ view }, index) =>
      view.checkOption !== undefined ||
      layers.slice(index).some((outer) => outer.view.checkOption === 'cascaded'),
  );
  if (checked.length === 0) return { table, alias };
  const test = rowQuery(statement, () => {
    const row = withViewColumns(target, inputRow(inputsFrom(0, outputColumns(scan)), statement));
    const conditions = checked.map(({ condition }) => condition);
    return compute(row, conditions, statement);
  });
  return { table, alias, viewChecks: { views: checked.map(({ view }) => view), test } };
}
