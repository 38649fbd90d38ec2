/** DECLARE, and the WHERE CURRENT OF that refers to a cursor. */
import type { CurrentOfExpr, DeclareCursorStmt, SelectStmt } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import { currentRow } from '../../functions/cursors.ts';
import { unwrap } from '../../parser/nodes.ts';
import { call, compare, constant, passThrough } from '../../plan/expression-builders.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import { isHeldTable, type LogicalPlan, ROW_ID_POSITION, type Scan } from '../../plan/logical.ts';
import { BIGINT, TEXT } from '../../types/sql-type.ts';
import type { BoundCursor, CursorOptions, TrackedRows } from '../bound-statement.ts';
import { clauseName, modeOf } from '../changes/locked-scans.ts';
import type { WriteTarget } from '../changes/target.ts';
import { bindTopQuery, finishSelect } from '../changes/write-statement.ts';
import type { QueryResult } from '../queries/query.ts';
import type { Scope } from '../scope.ts';

/** The bits of the parser's options. */
export const CURSOR_OPTION = {
  binary: 1,
  scroll: 2,
  noScroll: 4,
  insensitive: 8,
  asensitive: 16,
  hold: 32,
};

export function bindCursor(syntax: DeclareCursorStmt, scope: Scope): BoundCursor {
  const { steps } = scope.statement;
  const select = unwrap(syntax.query, 'SelectStmt');
  steps.cursor = { select, lockedTables: [] };
  const bound = bindTopQuery(select, scope);
  if (steps.modifying.length > 0) {
    const message = 'DECLARE CURSOR must not contain data-modifying statements in WITH';
    throw new SqlError('featureNotSupported', message);
  }
  const options = bindOptions(syntax.options ?? 0, select);
  const { lockedTables } = steps.cursor;
  const { result, tracked } =
    lockedTables.length > 0
      ? { result: bound, tracked: { tables: lockedTables, areLocked: true } }
      : trackSingleScan(bound, scope);
  const source = finishSelect(result, scope);
  const visibleCount = result.outputs.length - (tracked?.tables.length ?? 0);
  const columns = (source.columns ?? []).slice(0, visibleCount);
  return { kind: 'cursor', name: syntax.portalname ?? '', options, source, columns, tracked };
}

function bindOptions(bits: number, { lockingClause }: SelectStmt): CursorOptions {
  const has = (option: keyof typeof CURSOR_OPTION) => (bits & CURSOR_OPTION[option]) !== 0;
  const invalid = (message: string, detail?: string) =>
    new SqlError('invalidCursorDefinition', message, { detail });
  if (has('scroll') && has('noScroll')) throw invalid('cannot specify both SCROLL and NO SCROLL');
  if (has('asensitive') && has('insensitive')) {
    throw invalid('cannot specify both ASENSITIVE and INSENSITIVE');
  }
  const options = { binary: has('binary'), hold: has('hold') };
  if (!lockingClause)
    return { ...options, scroll: has('noScroll') ? false : has('scroll') || undefined };
  const clause = clauseName(modeOf(unwrap(lockingClause[0], 'LockingClause')));
  const refused = (form: string, kind: string) =>
    new SqlError('featureNotSupported', `DECLARE ${form} ... ${clause} is not supported`, {
      detail: `${kind} cursors must be READ ONLY.`,
    });
  if (has('hold')) throw refused('CURSOR WITH HOLD', 'Holdable');
  if (has('scroll')) throw refused('SCROLL CURSOR', 'Scrollable');
  if (has('insensitive')) {
    const message = `DECLARE INSENSITIVE CURSOR ... ${clause} is not valid`;
    throw invalid(message, 'Insensitive cursors must be READ ONLY.');
  }
  return { ...options, scroll: false };
}

/** A query each of whose rows is one row of a table also gives that row's identifier. */
function trackSingleScan(
  query: QueryResult,
  { statement }: Scope,
): { result: QueryResult; tracked?: TrackedRows } {
  const scan = singleScanOf(query.plan);
  if (!scan || isHeldTable(scan.table.oid)) return { result: query };
  const column = statement.columns.create('ctid', BIGINT, scan.table.alias);
  const outputs = [...query.outputs, { name: column.name, column }];
  return {
    result: { plan: withRowId(query.plan, column), outputs },
    tracked: { tables: [scan.table.oid], areLocked: false },
  };
}

const KEEPS_ROWS: readonly LogicalPlan['kind'][] = ['filter', 'project', 'sort', 'limit'];

function singleScanOf(plan: LogicalPlan): Scan | undefined {
  if (plan.kind === 'scan') return plan;
  return 'input' in plan && KEEPS_ROWS.includes(plan.kind) ? singleScanOf(plan.input) : undefined;
}

function withRowId(plan: LogicalPlan, column: Column): LogicalPlan {
  if (plan.kind === 'scan') {
    return {
      ...plan,
      sources: [...plan.sources, { column, position: ROW_ID_POSITION, notNull: true }],
    };
  }
  if (!('input' in plan)) return plan;
  const input = withRowId(plan.input, column);
  if (plan.kind !== 'project') return { ...plan, input };
  return { ...plan, input, assignments: [...plan.assignments, passThrough(column)] };
}

/** `rowId` is the column that identifies the target's rows. */
export function bindCurrentOf(
  { cursor_name: name = '' }: CurrentOfExpr,
  { relation }: WriteTarget,
  rowId: Column,
  scope: Scope,
): Expression {
  if (relation.kind !== 'table') {
    throw new SqlError('featureNotSupported', 'WHERE CURRENT OF on a view is not implemented');
  }
  const variable = scope.variables?.cursorNamed(name, scope);
  const cursor: Expression = variable ? { ...variable, type: TEXT } : constant(name, TEXT);
  const operands = [cursor, constant(BigInt(relation.oid), BIGINT)];
  return compare('=', rowId, call(currentRow, operands));
}
