/** Keeps the main thread from computing for so long that its sockets wait. */
import { setImmediate as immediate } from 'node:timers/promises';

export const TURN_MILLISECONDS = 4;

let turnStart: number | undefined;

/** Whether the work done since the event loop last turned has used up its time. */
export function isTurnOver(): boolean {
  if (turnStart !== undefined) return performance.now() - turnStart > TURN_MILLISECONDS;
  turnStart = performance.now();
  setImmediate(() => (turnStart = undefined));
  return false;
}

export function nextTurn(): Promise<void> {
  return immediate();
}
