/**
 * 1. A locker waits for one thing at a time, and `waiting` names all who stand in its way.
 * 2. A wait ends exactly once: it is granted, or it is withdrawn and fails.
 * 3. Whoever closes a cycle of waits has just begun to wait, so its own check finds the cycle.
 */
import { SqlError } from '../../errors/sql-error.ts';
import { findDeadlock } from './deadlock.ts';

/** What waiting needs of a session. */
export interface WaitHost {
  readonly processId: number;
  /** In milliseconds. A `lockTimeout` of zero is none. */
  limits(): { readonly lockTimeout: number; readonly deadlockTimeout: number };
  /** Throws if the session has been interrupted. */
  check(): void;
  /** Calls `stop` if the session is interrupted before `work` settles. */
  during(work: Promise<void>, stop: (error: SqlError) => void): Promise<void>;
}

export interface Obstacle {
  readonly locker: Locker;
  /** Present when it holds nothing in the way, but is ahead in a queue. Goes before it. */
  readonly overtake?: () => void;
}

export interface Wait {
  /** What is waited for, in the words of a deadlock's report. */
  describe(): string;
  obstacles(): Obstacle[];
  withdraw(): void;
}

const UNATTENDED: WaitHost = {
  processId: 0,
  limits: () => ({ lockTimeout: 0, deadlockTimeout: 1000 }),
  check: () => undefined,
  during: (work) => work,
};

/** One who holds locks and waits for them: a session, or a transaction that has none. */
export class Locker {
  waiting: Wait | undefined;
  private settle: ((error?: SqlError) => void) | undefined;
  /** Those who wait for its transaction, in the order of their coming. */
  private readonly watchers = new Set<Locker>();
  /** Counts the times that its transactions have let go of rows. */
  private epoch = 0;

  constructor(private readonly host: WaitHost = UNATTENDED) {}

  get processId(): number {
    return this.host.processId;
  }

  checkInterrupts(): void {
    this.host.check();
  }

  /** Ends with `wake`, or else with an interrupt, `lock_timeout` or a deadlock. */
  wait(wait: Wait): Promise<void> {
    const { lockTimeout, deadlockTimeout } = this.host.limits();
    const timers = [setTimeout(() => this.checkForDeadlock(), deadlockTimeout)];
    if (lockTimeout > 0) timers.push(setTimeout(() => this.fail(timedOut()), lockTimeout));
    this.waiting = wait;
    const woken = new Promise<void>((resolve, reject) => {
      this.settle = (error) => {
        timers.forEach(clearTimeout);
        this.waiting = this.settle = undefined;
        if (error) reject(error);
        else resolve();
      };
    });
    return this.host.during(woken, (error) => this.fail(error));
  }

  wake(): void {
    this.settle?.();
  }

  /** Ends its wait, if it has one. */
  fail(error: SqlError): void {
    const { waiting } = this;
    this.settle?.(error);
    waiting?.withdraw();
  }

  /** Waits until the first of these has ended its transaction or rolled a part of it back. */
  awaitTransaction(lockers: readonly Locker[]): Promise<void> {
    const [{ watchers, processId }] = lockers;
    // The others may finish meanwhile, and their next transactions are in nobody's way.
    const epochs = new Map(lockers.map((locker) => [locker, locker.epoch]));
    watchers.add(this);
    return this.wait({
      describe: () => `ShareLock on the transaction of process ${processId}`,
      obstacles: () =>
        lockers.filter((it) => epochs.get(it) === it.epoch).map((locker) => ({ locker })),
      withdraw: () => watchers.delete(this),
    });
  }

  /** Its transaction has let go of rows. Those who waited look again, oldest first. */
  wakeWatchers(): void {
    this.epoch++;
    if (this.watchers.size === 0) return;
    for (const watcher of this.watchers) watcher.wake();
    this.watchers.clear();
  }

  checkForDeadlock(): void {
    const deadlock = findDeadlock(this);
    if (deadlock) this.fail(deadlock);
  }
}

function timedOut(): SqlError {
  return new SqlError('lockNotAvailable', 'canceling statement due to lock timeout');
}
