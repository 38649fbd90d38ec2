import { COST, MORSEL_ROWS } from '../cost/constants.ts';
import { dopLimit, type PlanningOptions, usesJoinFilters } from '../environment.ts';
import { isBlocking, type Step } from '../step.ts';

/** A sequential plan, with its times in nanoseconds at each DOP that the cost model considers. */
export interface TimedPlan {
  readonly step: Step;
  readonly cost: number;
  /** Of the whole subplan. */
  readonly work: number;
  /** Until its last pipeline can start (T_begin), and from then on (T_process). */
  readonly begin: readonly number[];
  readonly process: readonly number[];
  /** The number of shares that the source of its last pipeline can keep busy. */
  readonly spread: number;
}

/**
 * The quasi-parallel cost model (Nippl §6.4) charges a plan its elapsed time at its best DOP: the
 * longer of its critical path and its work divided among the workers. Independent inputs overlap,
 * and a pipeline is only as parallel as its source. With 1 as the only DOP, that is the plan's
 * work, and so the sequential cost model (§6.3).
 */
export class CostModel {
  readonly usesJoinFilters: boolean;
  private readonly degrees: number[] = [];
  private readonly highest: number;

  constructor(options: PlanningOptions) {
    this.usesJoinFilters = usesJoinFilters(options);
    this.highest = options.costModel === 'sequential' ? 1 : dopLimit(options);
    for (let dop = 1; dop < this.highest; dop *= 2) this.degrees.push(dop);
    this.degrees.push(this.highest);
  }

  /** The least that so much work adds to the cost of any plan. */
  leastCost(work: number): number {
    return work / this.highest;
  }

  source(step: Step): TimedPlan {
    const spread = spreadOf(step.sourceRows);
    const process = this.degrees.map((dop) => step.work / Math.min(dop, spread));
    const begin = this.degrees.map(() => 0);
    return this.timed(step, step.work, begin, process, spread);
  }

  /** An operator that reads its inputs one after the other. */
  pipe(step: Step, inputs: readonly TimedPlan[]): TimedPlan {
    const work = inputs.reduce((sum, input) => sum + input.work, step.work);
    const spread = inputs.reduce((sum, input) => sum + input.spread, 0);
    const begin = this.degrees.map((_, index) =>
      inputs.reduce((latest, input) => Math.max(latest, input.begin[index]), 0),
    );
    const process = this.degrees.map((dop, index) =>
      inputs.reduce((sum, input) => sum + input.process[index], step.work / Math.min(dop, spread)),
    );
    if (!isBlocking(step.operator)) return this.timed(step, work, begin, process, spread);
    const end = begin.map((time, index) => time + process[index]);
    return this.timed(step, work, end, process.fill(0), spreadOf(step.volume.rows));
  }

  /** `saving` is the work under the probe input that the join's filter takes away. */
  hashJoin(step: Step, probe: TimedPlan, build: TimedPlan, saving: number): TimedPlan {
    const { work, buildWork } = step;
    const kept = saving > 0 ? Math.max(0, 1 - saving / probe.work) : 1;
    const begin = this.degrees.map((dop, index) => {
      const insertion = buildWork / Math.min(dop, build.spread);
      const built = build.begin[index] + build.process[index] + insertion;
      // A filtered probe input has to wait for the table.
      return saving > 0 ? built + probe.begin[index] * kept : Math.max(built, probe.begin[index]);
    });
    const process = this.degrees.map(
      (dop, index) => probe.process[index] * kept + work / Math.min(dop, probe.spread),
    );
    const total = probe.work * kept + build.work + buildWork + work;
    return this.timed(step, total, begin, process, probe.spread);
  }

  private timed(
    step: Step,
    work: number,
    begin: readonly number[],
    process: readonly number[],
    spread: number,
  ): TimedPlan {
    let cost = Infinity;
    for (let index = 0; index < this.degrees.length; index++) {
      const dop = this.degrees[index];
      const elapsed = Math.max(begin[index] + process[index], work / dop);
      cost = Math.min(cost, elapsed + (dop - 1) * COST.shareStart);
    }
    return { step, cost, work, begin, process, spread };
  }
}

function spreadOf(rows: number): number {
  return Math.ceil(rows / MORSEL_ROWS);
}
