import { Arena, type MemoryBudget } from '../memory/arena.ts';
import type { PhysicalQuery } from '../plan/physical.ts';
import type { JobInput, JobName, JobOutput } from '../workers/jobs.ts';
import type { QueryEnvironment } from './coordinator.ts';
import { Pool } from './pool.ts';
import { QueryRun } from './query-run.ts';

/** One server's workers, and the way to run things on them. */
export class ExecutionControl {
  private readonly pool: Pool;
  private readonly budget: MemoryBudget;

  constructor(options: { readonly workers: number; readonly budget: MemoryBudget }) {
    this.pool = new Pool(options.workers);
    this.budget = options.budget;
  }

  /** Opens the query's scans at once. Work begins when its first rows are asked for. */
  start(query: PhysicalQuery, environment: QueryEnvironment): QueryRun {
    const arena = Arena.create(this.budget);
    try {
      return new QueryRun(query, environment, this.pool, arena);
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
      this.pool.submit({ run: (lane) => lane.job(name, input).then(resolve, reject) });
    });

  /** After the last query and job. */
  close(): Promise<void> {
    return this.pool.close();
  }
}
