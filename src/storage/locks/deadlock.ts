/** Looks for a cycle in the graph of who waits for whom. */
import { SqlError } from '../../errors/sql-error.ts';
import type { Locker, Obstacle } from './locker.ts';

/** Each reordering may make another cycle, so there has to be an end. */
const MOST_REORDERINGS = 100;

/**
 * Gives the error with which `start` must give up, if it must. A cycle that only the order of a
 * queue closes is broken by changing that order.
 */
export function findDeadlock(start: Locker): SqlError | undefined {
  for (let attempt = 0; ; attempt++) {
    const cycle =
      findCycle(start, ({ overtake }) => !overtake) ?? findCycle(start, () => true) ?? [];
    if (cycle.length === 0) return undefined;
    const overtake = cycle.find((obstacle) => obstacle.overtake)?.overtake;
    if (!overtake || attempt === MOST_REORDERINGS) return report(start, cycle);
    overtake();
  }
}

/** The obstacles that lead from `start` back to it. */
function findCycle(start: Locker, counts: (obstacle: Obstacle) => boolean) {
  const visited = new Set<Locker>();
  const pathFrom = (locker: Locker): Obstacle[] | undefined => {
    visited.add(locker);
    for (const obstacle of locker.waiting?.obstacles().filter(counts) ?? []) {
      if (obstacle.locker === start) return [obstacle];
      const rest = visited.has(obstacle.locker) ? undefined : pathFrom(obstacle.locker);
      if (rest) return [obstacle, ...rest];
    }
    return undefined;
  };
  return pathFrom(start);
}

function report(start: Locker, cycle: readonly Obstacle[]): SqlError {
  const lines = cycle.map(({ locker }, index) => {
    const { processId, waiting } = index === 0 ? start : cycle[index - 1].locker;
    const blocked = `blocked by process ${locker.processId}`;
    return `Process ${processId} waits for ${waiting?.describe()}; ${blocked}.`;
  });
  return new SqlError('deadlockDetected', 'deadlock detected', { detail: lines.join('\n') });
}
