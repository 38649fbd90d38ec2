/** What one operator really did, summed over all its runs. */
export interface OperatorProfile {
  rows: number;
  /** One for each share, or for each left row under a dependent join. */
  loops: number;
  /** Time in the operator and in its inputs within the block, until the first row and in all. */
  startupMilliseconds: number;
  totalMilliseconds: number;
}

export interface QueryProfile {
  /** By operator identifier. An operator that never ran is absent. */
  readonly operators: ReadonlyMap<number, OperatorProfile>;
  /** By the identifier of a block's top operator: the workers that ran a task of the block. */
  readonly workersLaunched: ReadonlyMap<number, number>;
}
