/** The checks that wait for a transaction's commit, and SET CONSTRAINTS, which says which do. */
import type { ForeignKey, KeyConstraint, Table } from '../../catalog/catalog.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { Transaction } from '../../storage/transaction.ts';
import { EventRound } from './event-round.ts';
import type { ChangeEvent } from './events.ts';
import type { WriteHost } from './write-host.ts';

/** Immutable, so that a rollback to a savepoint only has to put an earlier one back. */
interface Deferrals {
  /** What SET CONSTRAINTS ALL said last, and what was said of single ones since, by OID. */
  readonly all?: boolean;
  readonly named: ReadonlyMap<number, boolean>;
  readonly queue?: Queue;
}

/** The newest statement's events come first. */
interface Queue {
  readonly events: readonly ChangeEvent[];
  readonly earlier: Queue | undefined;
}

const NO_DEFERRALS: Deferrals = { named: new Map() };

const deferralsOfTransactions = new WeakMap<Transaction, Deferrals>();

function deferralsOf(transaction: Transaction): Deferrals {
  return deferralsOfTransactions.get(transaction) ?? NO_DEFERRALS;
}

function change(transaction: Transaction, changes: Partial<Deferrals>): void {
  const before = deferralsOf(transaction);
  deferralsOfTransactions.set(transaction, { ...before, ...changes });
  transaction.onRollback(() => deferralsOfTransactions.set(transaction, before));
}

/** Deals with the events, and those that they cause, or queues them for the commit. */
export async function settle(host: WriteHost, events: readonly ChangeEvent[]): Promise<void> {
  const { transaction } = host;
  for (let due = deferSome(transaction, events); due.length > 0;) {
    due = deferSome(transaction, await new EventRound(host, due).run());
  }
}

/** Queues the events whose constraints are deferred, and gives the others. */
function deferSome(transaction: Transaction, events: readonly ChangeEvent[]) {
  const deferrals = deferralsOf(transaction);
  const deferred = events.filter((event) => isDeferred(event, deferrals));
  if (deferred.length === 0) return events;
  change(transaction, { queue: { events: deferred, earlier: deferrals.queue } });
  return events.filter((event) => !isDeferred(event, deferrals));
}

export function hasDeferredChecks(transaction: Transaction): boolean {
  return deferralsOf(transaction).queue !== undefined;
}

/** Just before the commit. */
export async function runDeferredChecks(host: WriteHost): Promise<void> {
  // Only checks can wait, and those cause no further events.
  await new EventRound(host, takeQueued(host.transaction)).run();
}

/** For the constraints with these OIDs, or for all. What stops being deferred is checked now. */
export async function setDeferred(
  host: WriteHost,
  oids: readonly number[] | 'all',
  deferred: boolean,
): Promise<void> {
  const { transaction } = host;
  if (oids === 'all') {
    change(transaction, { all: deferred, named: new Map() });
  } else {
    const named = new Map(deferralsOf(transaction).named);
    for (const oid of oids) named.set(oid, deferred);
    change(transaction, { named });
  }
  if (!deferred) await settle(host, takeQueued(transaction));
}

/** Events name rows and columns, so a command that could move either must not come before them. */
export function checkNoPendingEvents(
  transaction: Transaction,
  { oid, name }: Pick<Table, 'oid' | 'name'>,
  command: string,
): void {
  for (let { queue } = deferralsOf(transaction); queue; queue = queue.earlier) {
    if (!queue.events.some(({ table }) => table.oid === oid)) continue;
    const message = `cannot ${command} "${name}" because it has pending trigger events`;
    throw new SqlError('objectInUse', message);
  }
}

function takeQueued(transaction: Transaction): ChangeEvent[] {
  const statements = [];
  for (let { queue } = deferralsOf(transaction); queue; queue = queue.earlier) {
    statements.push(queue.events);
  }
  change(transaction, { queue: undefined });
  return statements.reverse().flat();
}

function isDeferred(event: ChangeEvent, { all, named }: Deferrals): boolean {
  const constraint = constraintOf(event);
  // Of a parent's actions only NO ACTION can wait.
  const canWait = event.kind !== 'parent' || event.action === 'no action';
  if (!constraint?.deferrable || !canWait) return false;
  return named.get(constraint.oid) ?? all ?? constraint.initiallyDeferred;
}

function constraintOf(event: ChangeEvent): ForeignKey | KeyConstraint | undefined {
  return 'unique' in event ? event.unique.deferrable : event.reference.constraint;
}
