import { setImmediate as nextTurn } from 'node:timers/promises';
import { SqlError } from '../errors/sql-error.ts';

/** Half of the 10 ms that the main thread may compute, since the last step runs over. */
const SLICE_MILLISECONDS = 5;

/** How a session's work is stopped, and how it lets other sessions have the main thread. */
export class Interrupts {
  private pending: SqlError | undefined;
  private ending: SqlError | undefined;
  private stopWait: ((error: SqlError) => void) | undefined;
  private timer: NodeJS.Timeout | undefined;
  private sliceStart = performance.now();

  /** Why the session is ending, once it is. */
  get termination(): SqlError | undefined {
    return this.ending;
  }

  /** Fails the statement that is running, if there is one. */
  cancel(cause: string): void {
    this.raise(new SqlError('queryCanceled', `canceling statement due to ${cause}`));
  }

  /** Fails the statement that is running, and every later one. */
  terminate(reason: SqlError): void {
    this.ending ??= reason;
    this.raise(reason);
  }

  /** A cancel or a timeout that comes after its work is done must not hit the next. */
  forget(): void {
    clearTimeout(this.timer);
    this.timer = this.pending = undefined;
  }

  /** Replaces the earlier limit. Zero is none. */
  limitStatement(milliseconds: number): void {
    clearTimeout(this.timer);
    if (milliseconds === 0) return;
    this.timer = setTimeout(() => this.cancel('statement timeout'), milliseconds);
  }

  check(): void {
    const error = this.ending ?? this.pending;
    if (error) throw error;
  }

  /** Waits for work that `stop` makes settle soon, and fails if it was interrupted. */
  async during<T>(work: Promise<T>, stop: (error: SqlError) => void): Promise<T> {
    const earlier = this.ending ?? this.pending;
    if (earlier) stop(earlier);
    else this.stopWait = stop;
    try {
      const result = await work;
      this.check();
      return result;
    } finally {
      this.stopWait = undefined;
    }
  }

  /** After a wait for the client, in which others had the thread. */
  startSlice(): void {
    this.sliceStart = performance.now();
  }

  /** Every loop awaits this between its steps. */
  async yieldIfDue(): Promise<void> {
    if (performance.now() - this.sliceStart < SLICE_MILLISECONDS) return;
    await nextTurn();
    this.startSlice();
  }

  private raise(error: SqlError): void {
    this.pending ??= error;
    this.stopWait?.(this.pending);
  }
}
