/** Stands in for `qec/lane.ts`: workers that run on this thread, and so can see a disk in memory. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { runJob } from '../../../src/workers/jobs.ts';

export function withInlineWorkers(lanes) {
  class WorkerLane extends lanes.MainLane {
    async job(name, input) {
      const copy = structuredClone(input);
      await nextTurn();
      return structuredClone(await runJob(name, copy));
    }

    async close() {}
  }
  return { ...lanes, WorkerLane };
}
