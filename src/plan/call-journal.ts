/**
 * Lets plain evaluators call functions that wait. A call that must wait abandons the evaluation,
 * which starts again once the result is there. The volatile calls already made are then answered
 * from the journal, so each happens once, and the evaluation takes the same path as before.
 */
import type { Value } from '../types/value.ts';

/** Thrown through the evaluators. It is no `Error`, whose stack trace would cost more than the rest. */
export class Suspension {
  /** @param over Never rejects: a failure is raised by the next attempt. */
  constructor(readonly over: Promise<void>) {}
}

export class CallJournal {
  private readonly results: Value[] = [];
  private position = 0;
  private failure: { readonly error: unknown } | undefined;

  /** @param ended Tells the calls that are waiting that their query is over. */
  constructor(readonly ended: AbortSignal) {}

  /** Until this gives a result, it must be called with the same `evaluate`. */
  attempt<Result>(evaluate: () => Result): Result | Suspension {
    if (this.failure) throw this.failure.error;
    this.position = 0;
    try {
      const result = evaluate();
      this.results.length = 0;
      return result;
    } catch (thrown) {
      if (thrown instanceof Suspension) return thrown;
      throw thrown;
    }
  }

  once(call: () => Value | Promise<Value>): Value {
    if (this.position === this.results.length) {
      const result = call();
      // eslint-disable-next-line @typescript-eslint/only-throw-error
      if (result instanceof Promise) throw new Suspension(this.keep(result));
      this.results.push(result);
    }
    return this.results[this.position++];
  }

  private async keep(result: Promise<Value>): Promise<void> {
    try {
      this.results.push(await result);
    } catch (error) {
      this.failure = { error };
    }
  }
}
