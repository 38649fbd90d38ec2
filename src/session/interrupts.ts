import { SqlError } from '../errors/sql-error.ts';

/** How a session's work is stopped: by a cancel request, a timeout or the session's end. */
export class Interrupts {
  private pending: SqlError | undefined;
  private ending: SqlError | undefined;
  /** A function may wait for a lock while its query is waited for. */
  private readonly stops = new Set<(error: SqlError) => void>();
  private timer: NodeJS.Timeout | undefined;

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
    else this.stops.add(stop);
    try {
      const result = await work;
      this.check();
      return result;
    } finally {
      this.stops.delete(stop);
    }
  }

  private raise(error: SqlError): void {
    this.pending ??= error;
    for (const stop of this.stops) stop(this.pending);
  }
}
