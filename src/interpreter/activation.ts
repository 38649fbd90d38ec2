import type { Activation } from './call-stack.ts';
import type { RoutineHost } from './host.ts';
import type { Task } from './task.ts';

/** Runs a routine's body on top of the call stack, under the routine's settings. */
export function* activate<Result>(
  activation: Activation,
  settings: readonly (readonly [string, string])[],
  host: RoutineHost,
  body: Task<Result>,
): Task<Result> {
  let leave: (() => void) | undefined;
  host.stack.push(activation);
  try {
    leave = host.enter(settings);
    const pause = host.pace() ?? host.unwind();
    if (pause) yield pause;
    return yield* body;
  } catch (error) {
    throw host.stack.annotate(error);
  } finally {
    leave?.();
    host.stack.pop();
  }
}
