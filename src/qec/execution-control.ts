import { tmpdir } from 'node:os';
import { Arena, type MemoryBudget } from '../memory/arena.ts';
import { heapFull } from '../memory/budget.ts';
import { type Address, NULL_ADDRESS, PAGE_SIZE } from '../memory/heap.ts';
import { allocateRun, freeRun } from '../memory/pages.ts';
import type { PhysicalQuery } from '../plan/physical.ts';
import type { JobInput, JobName, JobOutput } from '../workers/jobs.ts';
import { JOB_HANDICAP } from './coarse-scheduling.ts';
import type { QueryEnvironment } from './coordinator.ts';
import { MemoryScheduler } from './fine-scheduling.ts';
import { WorkerLane } from './lane.ts';
import { Pool } from './pool.ts';
import { QueryRun } from './query-run.ts';
import type { Site } from './site.ts';

export interface ExecutionOptions {
  readonly workers: number;
  readonly budget: MemoryBudget;
  /** Where rivers put the rows that don't fit in memory. By default, the system's temporary folder. */
  readonly spillDirectory?: string;
}

const CACHE_LINE = 64;

/** One server's workers, and the way to run things on them. */
export class ExecutionControl {
  private readonly site: Site;
  private readonly recallFlags: Address;

  constructor({ workers, budget, spillDirectory = tmpdir() }: ExecutionOptions) {
    const flags = (this.recallFlags = allocateRun(Math.ceil((workers * CACHE_LINE) / PAGE_SIZE)));
    if (flags === NULL_ADDRESS) throw heapFull();
    const lanes = Array.from(
      { length: workers },
      (_, at) => new WorkerLane(flags + at * CACHE_LINE),
    );
    const memory = new MemoryScheduler(budget);
    this.site = { pool: new Pool(lanes), budget, memory, spillDirectory, queries: new Set() };
  }

  get busyWorkers(): number {
    return this.site.pool.size - this.site.pool.idleCount;
  }

  /** Opens the query's scans at once. Work begins when its first rows are asked for. */
  start(query: PhysicalQuery, environment: QueryEnvironment): QueryRun {
    const arena = Arena.create(this.site.budget);
    try {
      return new QueryRun(query, environment, this.site, arena);
    } catch (error) {
      arena.dispose();
      throw error;
    }
  }

  readonly runJob = <Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
  ): Promise<JobOutput<Name>> =>
    new Promise((resolve, reject) => {
      const due = performance.now() + JOB_HANDICAP;
      this.site.pool.submit({ due, run: (lane) => lane.job(name, input).then(resolve, reject) });
    });

  /** After the last query and job. */
  async close(): Promise<void> {
    await Promise.all(this.site.pool.lanes.map((lane) => lane.close()));
    freeRun(this.recallFlags);
  }
}
