import { COST, MORSEL_ROWS, WEIGHTS } from '../cost/constants.ts';
import { dopLimit, type PlanningOptions, usesJoinFilters } from '../environment.ts';
import { FilterSavings } from '../join-filters/savings.ts';
import { isBlocking, type Step } from '../step.ts';

/** Nanoseconds at each of the cost model's degrees of parallelism. */
type CostArray = readonly number[];

interface Times {
  /** Of the whole subplan. */
  readonly work: number;
  /** Until it gives its first row (T_begin), and from then on (T_process). */
  readonly begin: CostArray;
  readonly process: CostArray;
  /** The number of shares that the source of its last pipeline can keep busy. */
  readonly spread: number;
}

export interface TimedPlan extends Times {
  readonly step: Step;
  readonly cost: number;
}

/**
 * The quasi-parallel cost model (Nippl §6.4) charges a plan its elapsed time at its best DOP: the
 * longer of its critical path and its work divided among the workers. With 1 as the only DOP, that
 * is the plan's work, and so the sequential cost model (§6.3).
 */
export class CostModel {
  /** Absent when join filters are switched off. */
  readonly filters: FilterSavings | undefined;
  readonly degrees: readonly number[];
  private readonly highest: number;

  /** With `byWork`, a plan costs what it would if its critical path were no limit. */
  constructor(
    options: PlanningOptions,
    private readonly byWork = false,
  ) {
    this.filters = usesJoinFilters(options) ? new FilterSavings() : undefined;
    this.highest = options.costModel === 'sequential' ? 1 : dopLimit(options);
    const degrees = [];
    for (let dop = 1; dop < this.highest; dop *= 2) degrees.push(dop);
    this.degrees = [...degrees, this.highest];
  }

  /** The least that so much work adds to a plan's cost. Under a critical path, that is little. */
  leastAddition(work: number): number {
    return this.leastCost(work) * (WEIGHTS.resources + Number(this.byWork));
  }

  /** Of any plan with so much work. */
  leastCost(work: number): number {
    return work / this.highest;
  }

  /** T_total at the degree with this index. */
  elapsed({ begin, process, work }: Times, index: number): number {
    return Math.max(begin[index] + process[index], work / this.degrees[index]);
  }

  /** The time at the best DOP. Work that hides behind the critical path counts a little too. */
  costOf(times: Times, byWork = false): number {
    const { work } = times;
    let least = work;
    for (let index = 1; index < this.degrees.length; index++) {
      const dop = this.degrees[index];
      const elapsed = byWork ? work / dop : this.elapsed(times, index);
      least = Math.min(least, elapsed + COST.blockStart + dop * COST.shareStart);
    }
    return least + WEIGHTS.resources * this.leastCost(work);
  }

  source(step: Step): TimedPlan {
    const spread = this.spreadOf(step.sourceRows);
    const process = this.degrees.map((dop) => step.work / Math.min(dop, spread));
    return this.timed(
      step,
      step.work,
      this.degrees.map(() => 0),
      process,
      spread,
    );
  }

  /** A unary operator shares its input's thread (§6.4.1). */
  pipe(step: Step, input: TimedPlan): TimedPlan {
    const { begin, spread } = input;
    const work = input.work + step.work;
    const process = this.degrees.map(
      (dop, index) => input.process[index] + step.work / Math.min(dop, spread),
    );
    if (!isBlocking(step.operator)) return this.timed(step, work, begin, process, spread);
    const end = begin.map((time, index) => time + process[index]);
    // Sorted shares are merged into one.
    const after = step.operator.kind === 'sort' ? 1 : this.spreadOf(step.volume.rows);
    return this.timed(step, work, end, process.fill(0), after);
  }

  /** Any other operator can run beside its inputs, and they beside each other (§6.4.2). */
  beside(step: Step, inputs: readonly TimedPlan[]): TimedPlan {
    const work = inputs.reduce((sum, input) => sum + input.work, step.work);
    const widest = inputs.reduce((most, input) => Math.max(most, input.spread), 1);
    const spread = step.operator.kind === 'merge-join' ? 1 : widest;
    const begin = this.degrees.map((_, index) =>
      inputs.reduce((latest, input) => Math.max(latest, input.begin[index]), 0),
    );
    const process = this.degrees.map((dop, index) =>
      inputs.reduce(
        (longest, input) => Math.max(longest, input.process[index]),
        step.work / Math.min(dop, spread),
      ),
    );
    return this.timed(step, work, begin, process, spread);
  }

  /** `saving` is the work under the probe input that the join's filter takes away. */
  hashJoin(step: Step, probe: TimedPlan, build: TimedPlan, saving: number): TimedPlan {
    const { work, buildWork } = step;
    const kept = saving > 0 ? Math.max(0, 1 - saving / probe.work) : 1;
    // Copies have the right length at once. This is the search's innermost loop.
    const begin = probe.begin.slice();
    const process = probe.process.slice();
    for (let index = 0; index < this.degrees.length; index++) {
      const dop = this.degrees[index];
      const insertion = buildWork / Math.min(dop, build.spread);
      const built = build.begin[index] + build.process[index] + insertion;
      const ready = probe.begin[index];
      // A filtered probe input has to wait for the table.
      begin[index] = saving > 0 ? built + ready * kept : Math.max(built, ready);
      process[index] = Math.max(process[index] * kept, work / Math.min(dop, probe.spread));
    }
    const total = probe.work * kept + build.work + buildWork + work;
    return this.timed(step, total, begin, process, probe.spread);
  }

  /** Whether no consumer, join filters aside, could finish sooner on the second plan. */
  isAsFast(first: TimedPlan, second: TimedPlan): boolean {
    if (first.work > second.work || first.spread < second.spread) return false;
    for (let index = 1; index < this.degrees.length; index++) {
      if (first.begin[index] > second.begin[index]) return false;
      if (first.process[index] > second.process[index]) return false;
    }
    return true;
  }

  private timed(
    step: Step,
    work: number,
    begin: CostArray,
    process: CostArray,
    spread: number,
  ): TimedPlan {
    const plan = { step, cost: work, work, begin, process, spread };
    plan.cost = this.costOf(plan, this.byWork);
    return plan;
  }

  private spreadOf(rows: number): number {
    return Math.min(this.highest, Math.ceil(rows / MORSEL_ROWS));
  }
}
