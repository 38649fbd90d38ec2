import { COST } from '../cost/constants.ts';
import { type Step, streamedInputs, totalWork } from '../step.ts';

/** A subplan with a smaller part of the whole work has no bearing on the critical path. */
const NEGLIGIBLE_PART = 0.002;

/** Measures of the whole sequential plan that keep rules away from hopeless places (Nippl §5.6). */
export class ParPrune {
  private readonly workPerWorker: number;
  private readonly workPerOperator: number;
  private readonly leastBlockWork: number;

  /** When not `enabled`, every place is worth a try. */
  constructor(root: Step, workers: number, enabled: boolean) {
    const work = enabled ? totalWork(root) : 0;
    this.workPerWorker = work / workers;
    this.workPerOperator = work / countOperators(root);
    this.leastBlockWork = enabled ? Math.max(COST.blockStart, work * NEGLIGIBLE_PART) : 0;
  }

  /** Whether both sides of a river could keep a worker of their own busy (§5.6.1). */
  meritsPipeline(consumerWork: number, producerWork: number): boolean {
    return Math.min(consumerWork, producerWork) >= this.workPerWorker / 2;
  }

  /** Whether the operator is costly enough to be parallelised for its own sake (§5.6.2). */
  isDriver({ work, buildWork }: Step): boolean {
    return work + buildWork >= this.workPerOperator;
  }

  /** Whether a block with this much work in and below it may have a DOP above 1 (§5.6.3). */
  meritsShares(work: number): boolean {
    return work >= this.leastBlockWork;
  }
}

function countOperators(step: Step): number {
  return streamedInputs(step).reduce((count, input) => count + countOperators(input), 1);
}
