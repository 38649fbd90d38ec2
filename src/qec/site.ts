import type { MemoryBudget } from '../memory/arena.ts';
import type { MemoryScheduler } from './fine-scheduling.ts';
import type { Pool } from './pool.ts';

/** What all the queries of a server compete for: the thesis's processing site. */
export interface Site {
  readonly pool: Pool;
  readonly budget: MemoryBudget;
  readonly memory: MemoryScheduler;
  readonly spillDirectory: string;
  /** The queries that have given the pool work, and have not ended. */
  readonly queries: Set<object>;
}
