import type { MaybePromise } from '../maybe-promise.ts';
import type { LockManager } from './lock-manager.ts';
import type { Locker } from './locker.ts';

export interface AdvisoryLock {
  readonly key: string;
  readonly mode: 'share' | 'exclusive';
}

/** What a lock that ends with a transaction needs of it. */
export interface LockScope {
  onEnd(release: () => void): void;
}

interface Counts extends AdvisoryLock {
  session: number;
  transaction: number;
}

/** One session's advisory locks. Each is held until it has been released as often as taken. */
export class AdvisoryLocks {
  private readonly held = new Map<string, Counts>();

  constructor(
    private readonly manager: LockManager,
    private readonly locker: Locker,
  ) {}

  /** Without a scope, the lock is the session's, and outlasts a rollback. */
  acquire(lock: AdvisoryLock, scope?: LockScope): MaybePromise<void> {
    const onGrant = () => this.count(lock, scope);
    return this.manager.acquire(this.locker, managerKey(lock), lock.mode, onGrant);
  }

  tryAcquire(lock: AdvisoryLock, scope?: LockScope): boolean {
    const onGrant = () => this.count(lock, scope);
    return this.manager.tryAcquire(this.locker, managerKey(lock), lock.mode, onGrant);
  }

  /** False unless the session has the lock as its own. */
  release(lock: AdvisoryLock): boolean {
    const counts = this.held.get(nameOf(lock));
    if (!counts?.session) return false;
    counts.session--;
    this.settle(counts);
    return true;
  }

  /** Those of a transaction stay. */
  releaseAll(): void {
    for (const counts of this.held.values()) {
      counts.session = 0;
      this.settle(counts);
    }
  }

  private count(lock: AdvisoryLock, scope: LockScope | undefined): void {
    const counts = this.held.get(nameOf(lock)) ?? { ...lock, session: 0, transaction: 0 };
    this.held.set(nameOf(lock), counts);
    counts[scope ? 'transaction' : 'session']++;
    scope?.onEnd(() => {
      counts.transaction--;
      this.settle(counts);
    });
  }

  private settle(counts: Counts): void {
    if (counts.session + counts.transaction > 0) return;
    this.held.delete(nameOf(counts));
    this.manager.release(this.locker, managerKey(counts), counts.mode);
  }
}

function nameOf({ key, mode }: AdvisoryLock): string {
  return `${mode} ${key}`;
}

function managerKey({ key }: AdvisoryLock): string {
  return `advisory lock [${key}]`;
}
