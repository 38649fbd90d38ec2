/**
 * The engine can't lock rows, so a locking SELECT is a step of its own, even as a subquery. What
 * stands in its place is a scan of the rows that it locked.
 */
import type { LockingClause, SelectStmt } from 'libpg-query';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { unwrap } from '../../parser/nodes.ts';
import { constant } from '../../plan/expression-builders.ts';
import type { Column } from '../../plan/expression.ts';
import type { Limit, LogicalPlan, LogicalQuery, Scan } from '../../plan/logical.ts';
import type { RowLockMode } from '../../storage/locks/modes.ts';
import { BIGINT } from '../../types/sql-type.ts';
import { ONE_ROW, type Projection } from '../queries/plans.ts';
import type { SelectResult } from '../queries/select.ts';
import { firstOuterUse, type Scope, type StatementState, watchReferences } from '../scope.ts';
import type { LockedTable, LockStep, RowQuery } from './bound-write.ts';
import { clauseName, lockedScans, modeOf, notAllowedWith } from './locked-scans.ts';
import { type TracedScan, traceRows, traceScan } from './recheck.ts';
import { compute, inputValue, rowQuery } from './row-query.ts';
import { scanHeld } from './steps.ts';

const NAME = 'locked';

/** `bind` binds all of the SELECT but its locking clauses, and gives the scope of its FROM too. */
export function bindLockingSelect(
  select: SelectStmt,
  outer: Scope,
  bind: () => [SelectResult, Scope],
): SelectResult {
  const { statement } = outer;
  const clauses = lockingClausesOf(select);
  const mode = modeOf(clauses[0]);
  statement.steps.several = true;
  const [[unlocked, scope], references] = watchReferences(outer, bind);
  checkClauses(select, mode, scope);
  const locked = lockedScans(clauses, unlocked.plan, scope);
  if (locked.size === 0) return unlocked;
  const outerUse = firstOuterUse(references, outer);
  if (outerUse)
    throw unsupported(`${clauseName(mode)} in a correlated subquery`, outerUse.location);
  const scans = [...locked.keys()].map((scan) => traceScan(scan, statement));
  const { cursor } = statement.steps;
  if (cursor?.select !== select) return lockRows(unlocked, locked, scans, statement);
  cursor.lockedTables.push(...scans.map(({ scan }) => scan.table.oid));
  const rowIds = scans.map(({ rowId }) => ({ name: rowId.name, expression: rowId }));
  return lockRows(
    { ...unlocked, targets: [...unlocked.targets, ...rowIds] },
    locked,
    scans,
    statement,
  );
}

function lockingClausesOf({ lockingClause = [] }: SelectStmt): LockingClause[] {
  return lockingClause.map((node) => unwrap(node, 'LockingClause'));
}

/** Neither a set operation nor any of its sides may lock. */
export function refuseLockingInSetOperation(select: SelectStmt): void {
  const [clause] = [select, select.larg, select.rarg].flatMap((it) => lockingClausesOf(it ?? {}));
  if (clause) throw notAllowedWith(modeOf(clause), 'UNION/INTERSECT/EXCEPT');
}

function checkClauses(select: SelectStmt, mode: RowLockMode, { level }: Scope): void {
  if (select.valuesLists) {
    throw new SqlError('featureNotSupported', `${clauseName(mode)} cannot be applied to VALUES`);
  }
  const construct =
    (select.distinctClause && 'DISTINCT clause') ??
    (select.groupClause && 'GROUP BY clause') ??
    (select.havingClause && 'HAVING clause') ??
    (level.aggregates.at(0) && 'aggregate functions') ??
    (level.windowCalls.at(0) && 'window functions') ??
    (level.setCalls.at(0) && 'set-returning functions in the target list');
  if (construct) throw notAllowedWith(mode, construct);
}

function lockRows(
  { plan, targets }: SelectResult,
  locked: ReadonlyMap<Scan, LockedTable>,
  scans: readonly TracedScan[],
  statement: StatementState,
): SelectResult {
  // An untyped literal or parameter isn't in the plan, and so stays as it is.
  const typed = targets.filter(({ expression }) => expression.kind === 'column');
  const columns = typed.flatMap(({ expression }) =>
    expression.kind === 'column' ? expression : [],
  );
  const limit = plan.kind === 'limit' && !plan.ties ? plan : undefined;
  const step = lockStep({ plan: limit?.input ?? plan, columns }, limit, locked, scans, statement);
  statement.steps.needed.push(step);
  const held = scanHeld(step, typed, NAME, statement.columns);
  return {
    plan: held.plan,
    targets: targets.map((target) =>
      typed.includes(target)
        ? { ...target, expression: held.outputs[typed.indexOf(target)].column }
        : target,
    ),
  };
}

function lockStep(
  rows: Projection,
  limit: Limit | undefined,
  locked: ReadonlyMap<Scan, LockedTable>,
  scans: readonly TracedScan[],
  statement: StatementState,
): LockStep {
  const tables = [...locked.values()];
  for (const { table } of tables) statement.lock(table.oid, 'row share');
  const { query, recheck, inRowOrder, isOfScansOnly } = traceRows(rows, scans, statement);
  return {
    kind: 'lock',
    name: NAME,
    query,
    recheck,
    inRowOrder: isOrdered(rows.plan) ? undefined : inRowOrder,
    tables,
    result: statement.steps.hold(rows.columns),
    bounds: limit && boundsOf(limit, statement),
    firstRows: limit?.count && isOfScansOnly ? firstRowsOf(query, statement) : undefined,
  };
}

function isOrdered(plan: LogicalPlan): boolean {
  return plan.kind === 'sort' || ('input' in plan && isOrdered(plan.input));
}

function boundsOf({ count, offset }: Limit, statement: StatementState): RowQuery {
  const bounds = [count, offset].map((bound) => bound ?? constant(null, BIGINT));
  return rowQuery(statement, () => compute(ONE_ROW, bounds, statement));
}

function firstRowsOf({ plan, output }: LogicalQuery, statement: StatementState): RowQuery {
  return rowQuery(statement, () => {
    const wanted: Column = statement.columns.create('count', BIGINT);
    const count = inputValue([wanted, 0], statement);
    return { plan: { kind: 'limit', input: plan, count }, columns: output };
  });
}
