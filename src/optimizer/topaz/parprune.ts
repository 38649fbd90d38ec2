import { INLINE_WORK } from '../cost/constants.ts';
import { type Step, streamedInputs, totalWork } from '../step.ts';

/** An operator with a smaller part of the whole work doesn't count towards the average. */
const NEGLIGIBLE_OPERATOR = 0.02;
/** As a part of the work for each worker. */
const LEAST_OVERLAP = 0.25;
/** A subplan with a smaller part of the whole work has no bearing on the critical path. */
const NEGLIGIBLE_SUBPLAN = 0.002;

/**
 * Measures of the whole sequential plan that keep rules away from hopeless places (Nippl §5.6).
 * When not `enabled`, every place is worth a try.
 */
export class ParPrune {
  readonly work: number;
  /** avg_cost (§5.6.1). */
  readonly workPerWorker: number;
  /** avg_nodecost (§5.6.2). */
  readonly workPerOperator: number;

  constructor(
    root: Step,
    private readonly workers: number,
    readonly enabled: boolean,
  ) {
    const locals = localWorkIn(root, []);
    this.work = locals.reduce((sum, each) => sum + each);
    const counted = locals.filter((each) => each >= this.work * NEGLIGIBLE_OPERATOR);
    this.workPerWorker = this.work / workers;
    this.workPerOperator = this.work / (counted.length || locals.length);
  }

  /**
   * Whether a subplan with this much work could keep a worker of its own busy. A pipeline can gain
   * no more than the work on the other side of its river, so that must count too.
   */
  meritsPipeline(work: number, otherWork = Infinity): boolean {
    if (!this.enabled) return true;
    return work >= this.workPerWorker && otherWork >= this.workPerWorker * LEAST_OVERLAP;
  }

  /** Whether the operator is costly enough to be parallelised for its own sake. */
  isDriver({ work, buildWork }: Step): boolean {
    return !this.enabled || work + buildWork >= this.workPerOperator;
  }

  /** Whether some driver is due more than one worker, and so leaves phase 2 anything to do. */
  hasParallelDriver(step: Step): boolean {
    if (this.highestDop(totalWork(step)) === 1) return false;
    return (
      this.isDriver(step) || streamedInputs(step).some((input) => this.hasParallelDriver(input))
    );
  }

  /** Whether a better way to run the operator could show in the whole. */
  matters({ work, buildWork }: Step): boolean {
    const least = Math.min(this.workPerOperator, this.work * NEGLIGIBLE_OPERATOR);
    return !this.enabled || work + buildWork >= least;
  }

  /** Whether a block with this much work in and below it may have a DOP above 1. */
  meritsShares(work: number): boolean {
    return !this.enabled || work >= Math.max(INLINE_WORK, this.work * NEGLIGIBLE_SUBPLAN);
  }

  /** par (§5.6.3): the workers that are a subplan's due, by its part of the work that runs at once. */
  highestDop(work: number, concurrentWork = this.work): number {
    if (!this.enabled) return Infinity;
    return Math.max(1, Math.round((this.workers * work) / concurrentWork));
  }
}

function localWorkIn(step: Step, found: number[]): number[] {
  found.push(step.work + step.buildWork);
  for (const input of streamedInputs(step)) localWorkIn(input, found);
  return found;
}
