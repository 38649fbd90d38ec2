import type { BlockStore } from '../block-store.ts';
import type { GroupStore } from '../groups/group-store.ts';
import type { JobRunner } from '../job-runner.ts';
import type { StorageJobs } from '../jobs.ts';
import type { Stamp } from '../stamps.ts';

/** What the tables of one database share. */
export interface TableHost {
  readonly blocks: BlockStore;
  readonly groups: GroupStore;
  /** Of the memory budget. */
  readonly limitBytes: number;
  readonly runJob: JobRunner<StorageJobs>;
  /** Calls `free` once every statement that is running now has ended. */
  retire(free: () => void): void;
  /** Every snapshot that is in use, or will be taken, sees this commit. */
  horizon(): Stamp;
  /** A tail is full, and holds its memory until the next round of upkeep. */
  requestUpkeep?(): void;
}
