import { SqlError } from '../errors/sql-error.ts';
import type { AdvisoryAccess, AdvisoryRequest } from '../functions/advisory-locks.ts';
import { deadlockTimeout, lockTimeout } from '../settings/transactions.ts';
import { AdvisoryLocks } from '../storage/locks/advisory-locks.ts';
import { Locker } from '../storage/locks/locker.ts';
import { modeName } from '../storage/locks/modes.ts';
import type { MaybePromise } from '../storage/maybe-promise.ts';
import type { Session } from './session.ts';

/** A session as one who waits for locks, and the advisory locks that its functions take. */
export class SessionLocks implements AdvisoryAccess {
  readonly locker: Locker;
  private readonly advisory: AdvisoryLocks;

  constructor(
    private readonly session: Session,
    processId: number,
  ) {
    const { interrupts, settings, services } = session;
    this.locker = new Locker({
      processId,
      limits: () => ({
        lockTimeout: settings.get(lockTimeout),
        deadlockTimeout: settings.get(deadlockTimeout),
      }),
      check: () => interrupts.check(),
      during: (work, stop) => interrupts.during(work, stop),
    });
    this.advisory = new AdvisoryLocks(services.database.locks, this.locker);
  }

  lock(request: AdvisoryRequest, ended: AbortSignal): MaybePromise<void> {
    const granted = this.advisory.acquire(request, this.scopeOf(request));
    if (!granted) return undefined;
    const withdraw = () => this.locker.fail(new SqlError('queryCanceled', 'the query has ended'));
    ended.addEventListener('abort', withdraw);
    return granted.finally(() => ended.removeEventListener('abort', withdraw));
  }

  tryLock(request: AdvisoryRequest): boolean {
    return this.advisory.tryAcquire(request, this.scopeOf(request));
  }

  unlock(request: AdvisoryRequest): boolean {
    if (this.advisory.release(request)) return true;
    const message = `you don't own a lock of type ${modeName(request.mode)}`;
    this.session.notify('warning', new SqlError('warning', message));
    return false;
  }

  unlockAll(): void {
    this.advisory.releaseAll();
  }

  private scopeOf({ untilCommit }: AdvisoryRequest) {
    return untilCommit ? this.session.transaction.storage : undefined;
  }
}
