/**
 * A routine runs as a generator that yields what it waits for. So one that only computes is a plain
 * call, with no promise, and the same code serves where the engine can't pause.
 */
import { type MaybePromise } from '../storage/maybe-promise.ts';

export type Task<Result = void> = Generator<Promise<unknown>, Result, void>;

export function* wait<Result>(work: MaybePromise<Result>): Task<Result> {
  if (!(work instanceof Promise)) return work;
  const results: Result[] = [];
  yield work.then((result) => results.push(result));
  return results[0];
}

/** Gives a promise only if the task has to wait. */
export function drive<Result>(task: Task<Result>): MaybePromise<Result> {
  const step = task.next();
  return step.done ? step.value : driveOn(task, step.value);
}

async function driveOn<Result>(task: Task<Result>, first: Promise<unknown>): Promise<Result> {
  for (let pending = first; ;) {
    const step = await pending.then(
      () => task.next(),
      (error: unknown) => task.throw(error),
    );
    if (step.done) return step.value;
    pending = step.value;
  }
}
