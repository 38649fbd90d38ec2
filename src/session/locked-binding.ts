/**
 * Only binding tells which locks a statement needs, and whoever holds one may be changing what the
 * statement means. So it binds, locks, and starts over after any wait.
 */
import type { Node } from 'libpg-query';
import type { BoundStatement } from '../binder/bound-statement.ts';
import type { RelationLock } from '../storage/locks/modes.ts';
import type { MaybePromise } from '../storage/maybe-promise.ts';
import type { Transaction } from '../storage/transaction.ts';
import { needsBlock } from './commands/transaction.ts';
import type { Session } from './session.ts';

/** Gives the locks that it met before any failure to `met`. */
type Bind = (met: RelationLock[]) => BoundStatement;

export function bindAndLock(
  node: Node,
  session: Session,
  bind: Bind,
): MaybePromise<BoundStatement> {
  const again = () => bindAndLock(node, session, bind);
  const storage = 'LockStmt' in node ? startLockTable(session) : session.transaction.snapshot();
  const deferral = storage.awaitSafeSnapshot();
  if (deferral) return deferral.then(again);
  const met: RelationLock[] = [];
  let bound: BoundStatement;
  try {
    bound = bind(met);
  } catch (error) {
    // A column may be missing only until the transaction that adds it commits.
    const wait = takeLocks(storage, met);
    if (wait) return wait.then(again);
    throw error;
  }
  const { locks, resultingCatalog } = bound;
  const wait =
    takeLocks(storage, locks) ?? (resultingCatalog && storage.claimCatalog(resultingCatalog));
  return wait ? wait.then(again) : bound;
}

/** It takes no snapshot, so that it can come before the one that it is to protect. */
function startLockTable({ transaction }: Session): Transaction {
  if (!transaction.inBlock) throw needsBlock('LOCK TABLE');
  return transaction.withoutSnapshot();
}

/** Stops at the first that it has to wait for. */
function takeLocks(
  storage: Transaction,
  locks: readonly RelationLock[],
): Promise<void> | undefined {
  for (const { oid, mode, policy } of locks) {
    const wait = storage.lockTable(oid, mode, policy);
    if (wait) return wait;
  }
  return undefined;
}
