/** What the cost model expects of whole plans, for EXPLAIN to show. */
import type { Prediction } from '../../plan/physical.ts';
import { COST, INLINE_WORK } from '../cost/constants.ts';
import { buildWork } from '../cost/operator-work.ts';
import { type Timing, totalOf } from '../cost/timing.ts';
import { isBlocking, type Step, totalWork } from '../step.ts';

const NANOSECONDS_PER_MICROSECOND = 1000;

export function predictionOf(timing: Timing, tasks: number, workers: number): Prediction {
  const { time, cpu } = totalOf(timing);
  return {
    firstRow: timing.begin.time / NANOSECONDS_PER_MICROSECOND,
    lastRow: time / NANOSECONDS_PER_MICROSECOND,
    work: (cpu * workers) / NANOSECONDS_PER_MICROSECOND,
    tasks,
  };
}

/** For a plan that is left in one block. */
export function sequentialPrediction(root: Step, isShared = false): Prediction {
  const own = totalWork(root) + (isShared ? buildWork(root.volume) : 0);
  const tasks = isShared && own >= INLINE_WORK ? 1 : 0;
  const work = (own + tasks * COST.blockStart) / NANOSECONDS_PER_MICROSECOND;
  return { firstRow: frontOf(root) / NANOSECONDS_PER_MICROSECOND, lastRow: work, work, tasks };
}

/** T_begin, where nothing overlaps. */
function frontOf(step: Step): number {
  const { operator, inputs } = step;
  if (isBlocking(operator)) return totalWork(step);
  const table = operator.kind === 'hash-join' ? totalWork(inputs[1]) + step.buildWork : 0;
  return table + (inputs.length > 0 ? frontOf(inputs[0]) : 0);
}

/** A shared plan is complete before its readers start. */
export function afterShared(readers?: Prediction, shared?: Prediction): Prediction | undefined {
  if (!readers || !shared) return undefined;
  return {
    firstRow: shared.lastRow + readers.firstRow,
    lastRow: shared.lastRow + readers.lastRow,
    work: shared.work + readers.work,
    tasks: shared.tasks + readers.tasks,
  };
}
