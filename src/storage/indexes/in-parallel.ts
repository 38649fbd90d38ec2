import { MOST_JOBS } from '../load-limits.ts';

/**
 * Runs a few tasks at a time, and gives their results in order. However it ends, no task is still
 * running by then, so the caller may free what they read.
 */
export async function* inParallel<Item, Result>(
  items: Iterable<Item>,
  run: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  const running: Promise<Result>[] = [];
  try {
    for (const item of items) {
      const task = run(item);
      // A failure is reported when its turn comes, and is not unhandled until then.
      task.catch(() => undefined);
      if (running.push(task) >= MOST_JOBS) yield await running.splice(0, 1)[0];
    }
    for (let task = running.shift(); task; task = running.shift()) yield await task;
  } finally {
    await Promise.allSettled(running);
  }
}
