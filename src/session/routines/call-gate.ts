import type { MaybePromise } from '../../storage/maybe-promise.ts';

/**
 * A routine has its session to itself: a change made beside it would take on its snapshot, and be
 * undone with its savepoints. But a query's blocks run side by side, and ahead of whoever reads its
 * rows. So one query's calls take turns, and only while that reader is waiting for it.
 */
export class CallGate {
  private running: Promise<void> | undefined;
  private isShut = false;
  private readonly waiters: (() => void)[] = [];

  pass<Result>(call: () => MaybePromise<Result>): MaybePromise<Result> {
    if (this.running ?? this.isShut) {
      return new Promise<void>((resolve) => this.waiters.push(resolve)).then(() => this.pass(call));
    }
    const result = call();
    if (!(result instanceof Promise)) return result;
    const finish = () => {
      this.running = undefined;
      this.wake();
    };
    this.running = result.then(finish, finish);
    return result;
  }

  /** Like `shut`, it gives the call that is still under way, if any. */
  open(): Promise<void> | undefined {
    this.isShut = false;
    this.wake();
    return this.running;
  }

  shut(): Promise<void> | undefined {
    this.isShut = true;
    return this.running;
  }

  private wake(): void {
    for (const resolve of this.waiters.splice(0)) resolve();
  }
}
