/** Which of a SELECT's tables its locking clauses reach, and how strongly. */
import type { LockingClause, RangeVar } from 'libpg-query';
import { findTable } from '../../catalog/catalog.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { columnSet } from '../../optimizer/rewrite/analysis/columns.ts';
import { rejectsNulls } from '../../optimizer/rewrite/analysis/nulls.ts';
import { unwrap } from '../../parser/nodes.ts';
import type { Expression } from '../../plan/expression.ts';
import { inputsOf } from '../../plan/logical-structure.ts';
import type { Join, LogicalPlan, Scan } from '../../plan/logical.ts';
import { setCallsOf } from '../../plan/set-calls.ts';
import { rowModeCovers, type RowLockMode, type WaitPolicy } from '../../storage/locks/modes.ts';
import type { RangeItem, Scope } from '../scope.ts';
import type { LockedTable } from './bound-write.ts';

const MODES: Readonly<Record<string, RowLockMode>> = {
  LCS_FORKEYSHARE: 'key share',
  LCS_FORSHARE: 'share',
  LCS_FORNOKEYUPDATE: 'no key update',
  LCS_FORUPDATE: 'update',
};

const POLICIES: Readonly<Record<string, WaitPolicy>> = {
  LockWaitBlock: 'wait',
  LockWaitSkip: 'skip',
  LockWaitError: 'nowait',
};

/** Where two clauses name one table, the later of these wins. */
const POLICY_ORDER = Object.values(POLICIES);

export function modeOf({ strength = 'LCS_FORUPDATE' }: LockingClause): RowLockMode {
  return MODES[strength];
}

export function clauseName(mode: RowLockMode): string {
  return `FOR ${mode.toUpperCase()}`;
}

export function notAllowedWith(mode: RowLockMode, what: string): SqlError {
  return new SqlError('featureNotSupported', `${clauseName(mode)} is not allowed with ${what}`);
}

/** `plan` is the whole SELECT's. The scans come in the order of FROM. */
export function lockedScans(
  clauses: readonly LockingClause[],
  plan: LogicalPlan,
  scope: Scope,
): Map<Scan, LockedTable> {
  const locked = new Map<Scan, LockedTable>();
  for (const clause of clauses) {
    const [mode, policy] = [modeOf(clause), POLICIES[clause.waitPolicy ?? 'LockWaitBlock']];
    const named = clause.lockedRels?.map((node) =>
      namedItem(unwrap(node, 'RangeVar'), mode, scope),
    );
    for (const scan of (named ?? scope.level.items).flatMap((it) => scansOf(it, mode, scope))) {
      const table = findTable(scope.statement.catalog, scan.table.oid);
      if (table?.materialized) {
        throw new SqlError(
          'wrongObjectType',
          `cannot lock rows in materialized view "${table.name}"`,
        );
      }
      if (table) locked.set(scan, stronger({ table, mode, policy }, locked.get(scan)));
    }
  }
  refuseNullable(plan, [], locked, false);
  return locked;
}

function stronger(lock: LockedTable, other = lock): LockedTable {
  const insists = POLICY_ORDER.indexOf(other.policy) > POLICY_ORDER.indexOf(lock.policy);
  return {
    table: lock.table,
    mode: rowModeCovers(other.mode, lock.mode) ? other.mode : lock.mode,
    policy: insists ? other.policy : lock.policy,
  };
}

function namedItem(range: RangeVar, mode: RowLockMode, scope: Scope): RangeItem {
  const { schemaname, relname, location } = range;
  const clause = clauseName(mode);
  if (schemaname !== undefined) {
    const message = `${clause} must specify unqualified relation names`;
    throw new SqlError('syntaxError', message, { location });
  }
  const item = [...scope.level.items, ...scope.items].find(({ name }) => name === relname);
  if (!item) {
    const message = `relation "${relname}" in ${clause} clause not found in FROM clause`;
    throw new SqlError('undefinedTable', message, { location });
  }
  const kind = unlockableKind(item, scope);
  if (!kind) return item;
  throw new SqlError('featureNotSupported', `${clause} cannot be applied to ${kind}`, { location });
}

function unlockableKind({ plan }: RangeItem, { statement }: Scope): string | undefined {
  if (!plan) return 'a join';
  if (statement.steps.commonPlans.includes(plan)) return 'a WITH query';
  return setCallsOf(plan).length > 0 ? 'a function' : undefined;
}

/** The clause reaches into views and subqueries, whose rows must each come from one row there. */
function scansOf({ plan: root, relation }: RangeItem, mode: RowLockMode, scope: Scope): Scan[] {
  if (relation?.kind === 'sequence') {
    throw new SqlError('wrongObjectType', `cannot lock rows in sequence "${relation.name}"`);
  }
  const visit = (plan: LogicalPlan): Scan[] => {
    if (scope.statement.steps.commonPlans.includes(plan)) return [];
    if (plan.kind === 'scan') return [plan];
    const construct = mergingConstruct(plan);
    if (construct) throw notAllowedWith(mode, construct);
    return inputsOf(plan).flatMap(visit);
  };
  return root ? visit(root) : [];
}

function mergingConstruct(plan: LogicalPlan): string | undefined {
  const isMatching = plan.kind === 'join' && (plan.type === 'semi' || plan.type === 'anti');
  if (plan.kind === 'union-all' || isMatching) return 'UNION/INTERSECT/EXCEPT';
  if (plan.kind === 'distinct-on') return 'DISTINCT clause';
  if (plan.kind === 'window') return 'window functions';
  if (plan.kind !== 'aggregate') return undefined;
  if (plan.keys.length === 0) return 'aggregate functions';
  return (
    mergingConstruct(plan.input) ?? `${plan.aggregates.length > 0 ? 'GROUP BY' : 'DISTINCT'} clause`
  );
}

/** A row of NULLs has nothing to lock. A condition above the join may rule all such rows out. */
function refuseNullable(
  plan: LogicalPlan,
  conditions: readonly Expression[],
  locked: ReadonlyMap<LogicalPlan, LockedTable>,
  isNullable: boolean,
): void {
  const lock = locked.get(plan);
  if (lock && isNullable) {
    const message = `${clauseName(lock.mode)} cannot be applied to the nullable side of an outer join`;
    throw new SqlError('featureNotSupported', message);
  }
  const own = plan.kind === 'filter' ? [plan.predicate] : [];
  const known = plan.kind === 'join' && plan.type === 'inner' ? [plan.condition] : own;
  for (const input of inputsOf(plan)) {
    const isPadded = plan.kind === 'join' && padsWithNulls(plan, input, conditions);
    refuseNullable(input, [...conditions, ...known], locked, isNullable || isPadded);
  }
}

function padsWithNulls(join: Join, side: LogicalPlan, conditions: readonly Expression[]): boolean {
  const isOuter = join.type === 'full' || (join.type === 'left' && side === join.right);
  return isOuter && !conditions.some((condition) => rejectsNulls(condition, columnSet(side)));
}
