/**
 * The locks on tables, on names and on advisory keys.
 *
 * 1. No two lockers hold conflicting modes of one lock. A locker never conflicts with itself.
 * 2. A request waits behind earlier ones that it conflicts with, so none starves. The exception is
 *    one whose locker holds what an earlier request waits for: behind it, both would wait forever.
 */
import type { MaybePromise } from '../maybe-promise.ts';
import type { Locker, Obstacle } from './locker.ts';
import { bitsOf, type ModeBits, modeName, type ModeSet, type TableLockMode } from './modes.ts';

/** An object's OID, or else a description such as `advisory lock [1,2]`. */
export type LockKey = number | string;

interface Request extends ModeBits {
  readonly locker: Locker;
  readonly onGrant: () => void;
}

class Lock {
  readonly holders = new Map<Locker, ModeSet>();
  readonly queue: Request[] = [];

  isHeldAgainst({ locker, conflicts }: Request): boolean {
    for (const [holder, modes] of this.holders) {
      if (modes & conflicts && holder !== locker) return true;
    }
    return false;
  }

  placeFor({ locker }: Request): number {
    const held = this.holders.get(locker) ?? 0;
    const place = this.queue.findIndex(({ conflicts }) => conflicts & held);
    return place < 0 ? this.queue.length : place;
  }

  /** The requests before this place that it may not pass. */
  ahead({ conflicts }: Request, place: number): Request[] {
    return this.queue.slice(0, place).filter(({ bit }) => bit & conflicts);
  }

  isFreeFor(request: Request): boolean {
    if (this.isHeldAgainst(request)) return false;
    return this.queue.length === 0 || this.ahead(request, this.placeFor(request)).length === 0;
  }

  grant({ locker, bit, onGrant }: Request): void {
    this.holders.set(locker, (this.holders.get(locker) ?? 0) | bit);
    onGrant();
  }

  grantWaiting(): void {
    let passed: ModeSet = 0;
    for (const request of this.queue.splice(0)) {
      if (request.conflicts & passed || this.isHeldAgainst(request)) {
        passed |= request.bit;
        this.queue.push(request);
      } else {
        this.grant(request);
        request.locker.wake();
      }
    }
  }

  obstaclesOf(request: Request): Obstacle[] {
    const holders = [...this.holders]
      .filter(([holder, modes]) => modes & request.conflicts && holder !== request.locker)
      .map(([locker]) => ({ locker }));
    const queued = this.ahead(request, this.queue.indexOf(request)).map((other) => ({
      locker: other.locker,
      overtake: () => this.moveBefore(request, other),
    }));
    return [...holders, ...queued];
  }

  leave(request: Request): void {
    this.queue.splice(this.queue.indexOf(request), 1);
  }

  private moveBefore(request: Request, other: Request): void {
    this.leave(request);
    this.queue.splice(this.queue.indexOf(other), 0, request);
    this.grantWaiting();
  }
}

/** Modes are not counted: whoever takes one twice keeps count, and releases it once. */
export class LockManager {
  private readonly locks = new Map<LockKey, Lock>();

  holds(locker: Locker, key: LockKey, mode: TableLockMode): boolean {
    return ((this.locks.get(key)?.holders.get(locker) ?? 0) & bitsOf(mode).bit) !== 0;
  }

  /** Never waits. `onGrant` is called at the very moment that the lock is the locker's. */
  tryAcquire(locker: Locker, key: LockKey, mode: TableLockMode, onGrant: () => void): boolean {
    const lock = this.lockOf(key);
    const request = requestOf(locker, mode, onGrant);
    const isFree = lock.isFreeFor(request);
    if (isFree) lock.grant(request);
    return isFree;
  }

  /** A promise means that it has to wait. It may fail after `onGrant`, if interrupted just then. */
  acquire(
    locker: Locker,
    key: LockKey,
    mode: TableLockMode,
    onGrant: () => void,
  ): MaybePromise<void> {
    if (this.tryAcquire(locker, key, mode, onGrant)) return undefined;
    const lock = this.lockOf(key);
    const request = requestOf(locker, mode, onGrant);
    const place = lock.placeFor(request);
    const jumpsQueue = place < lock.queue.length;
    lock.queue.splice(place, 0, request);
    const granted = locker.wait({
      describe: () => `${modeName(mode)} on ${typeof key === 'number' ? `relation ${key}` : key}`,
      obstacles: () => lock.obstaclesOf(request),
      withdraw: () => {
        lock.leave(request);
        this.settle(key, lock);
      },
    });
    // Two holders that both ask for more is the commonest deadlock, and needs no delay to be sure.
    if (jumpsQueue) locker.checkForDeadlock();
    return granted;
  }

  release(locker: Locker, key: LockKey, mode: TableLockMode): void {
    const lock = this.lockOf(key);
    const remaining = (lock.holders.get(locker) ?? 0) & ~bitsOf(mode).bit;
    if (remaining === 0) lock.holders.delete(locker);
    else lock.holders.set(locker, remaining);
    this.settle(key, lock);
  }

  private lockOf(key: LockKey): Lock {
    let lock = this.locks.get(key);
    if (!lock) this.locks.set(key, (lock = new Lock()));
    return lock;
  }

  private settle(key: LockKey, lock: Lock): void {
    if (lock.queue.length > 0) lock.grantWaiting();
    if (lock.holders.size === 0) this.locks.delete(key);
  }
}

function requestOf(locker: Locker, mode: TableLockMode, onGrant: () => void): Request {
  const { bit, conflicts } = bitsOf(mode);
  return { locker, bit, conflicts, onGrant };
}
