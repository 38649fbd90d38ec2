import type { OperatorProfile, QueryProfile, TaskSlice } from '../plan/profile.ts';
import { emptyProfile } from '../workers/operators/open.ts';
import type { BlockRun } from './block-run.ts';

type TaskProfile = ReadonlyMap<number, OperatorProfile>;

/** Sums what all the tasks of a query did. */
export function profileOf(
  runs: readonly BlockRun[],
  ofTop: TaskProfile | undefined,
  timeline: readonly TaskSlice[],
): QueryProfile {
  const operators = new Map<number, OperatorProfile>();
  const tasks = runs.flatMap(({ profiles }) => [...(profiles?.values() ?? [])]);
  for (const [id, part] of [ofTop ?? [], ...tasks].flatMap((task) => [...task])) {
    const total = operators.get(id) ?? emptyProfile();
    total.rows += part.rows;
    total.loops += part.loops;
    total.startupMilliseconds += part.startupMilliseconds;
    total.totalMilliseconds += part.totalMilliseconds;
    operators.set(id, total);
  }
  const byBlock = (figure: (run: BlockRun) => number) =>
    new Map(runs.map((run) => [run.block.plan.id, figure(run)]));
  return {
    operators,
    workersLaunched: byBlock((run) => run.workersLaunched),
    spilledBytes: byBlock((run) => run.spilledBytes),
    timeline,
  };
}
