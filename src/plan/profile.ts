/** What one operator really did, summed over all its runs. */
export interface OperatorProfile {
  rows: number;
  /** One for each share, or for each left row under a dependent join. */
  loops: number;
  /** Time in the operator and in its inputs within the block, until the first row and in all. */
  startupMilliseconds: number;
  totalMilliseconds: number;
}

/** One step of a task: a stretch of time in which a thread worked on a block. */
export interface TaskSlice {
  /** The identifier of the block's top operator. */
  readonly block: number;
  /** The place in the pool, from 0. Absent for the main thread. */
  readonly worker?: number;
  /** In milliseconds on the main thread's `performance.now()`. */
  readonly start: number;
  readonly end: number;
}

export interface QueryProfile {
  /** By operator identifier. An operator that never ran is absent. */
  readonly operators: ReadonlyMap<number, OperatorProfile>;
  /** By the identifier of a block's top operator: the workers that ran a task of the block. */
  readonly workersLaunched: ReadonlyMap<number, number>;
  /** Likewise, the bytes of the block's river that went to the disk. */
  readonly spilledBytes?: ReadonlyMap<number, number>;
  readonly timeline: readonly TaskSlice[];
}
