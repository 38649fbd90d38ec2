import type { River } from '../../plan/physical.ts';
import { COST, INLINE_WORK, MORSEL_ROWS } from '../cost/constants.ts';
import { dopLimit, type PlanningOptions } from '../environment.ts';
import { isBlocking, type Step, UNFINISHED } from '../step.ts';

/**
 * A plan whose top block is still open: operators may join it, and its DOP is chosen only when a
 * river closes it (Nippl §4.4.4). Times are in nanoseconds.
 */
export interface ParallelPlan extends Timing {
  readonly step: Step;
  readonly cost: number;
}

interface Timing {
  /** The critical path until the open block's `work` can start. */
  readonly begin: number;
  readonly work: number;
  /** How long the blocks that stream into the open one run beside it. */
  readonly inflow: number;
  /** The work of all blocks, which the workers have to get through whatever overlaps. */
  readonly totalWork: number;
  /** The number of shares that the open block can keep busy, or 0 if it must have just one. */
  readonly spread: number;
  readonly hasRivers: boolean;
}

/** When parallelism is forced, work that isn't divided counts so much more, and starts are free. */
const FORCED_PENALTY = 1000;
const FORCED_LEAST_WORK = 100;

/** Blocks never overlap perfectly. Without this, work off the critical path would look free. */
const OVERLAP_LOSS = 0.5;

export class BlockCosts {
  readonly dopLimit: number;
  private readonly workers: number;
  private readonly forced: boolean;

  constructor(options: PlanningOptions) {
    this.dopLimit = dopLimit(options);
    this.workers = Math.max(this.dopLimit, options.workers);
    this.forced = options.forceParallel;
  }

  /** A source that is divided among the shares, if `sourceRows` is given. */
  source(step: Step, sourceRows?: number): ParallelPlan {
    const spread = sourceRows === undefined ? 0 : this.spreadOver(sourceRows / MORSEL_ROWS);
    const work = this.charge(step.work, spread);
    return this.plan(step, {
      begin: 0,
      work,
      inflow: 0,
      totalWork: work,
      spread,
      hasRivers: false,
    });
  }

  /** Adds an operator to the open blocks of its inputs, which become one. */
  extend(step: Step, inputs: readonly ParallelPlan[]): ParallelPlan {
    let [begin, work, inflow, totalWork, spread, hasRivers] = [0, 0, 0, 0, 0, false];
    for (const input of inputs) {
      begin = Math.max(begin, input.begin);
      work += input.work;
      inflow += input.inflow;
      totalWork += input.totalWork;
      spread = Math.max(spread, input.spread);
      hasRivers ||= input.hasRivers;
    }
    const own = this.charge(step.work + (step.buildWork ?? 0), spread);
    work += own;
    totalWork += own;
    if (spread === 0 && isBlocking(step.operator)) {
      [begin, work, inflow] = [begin + Math.max(work, inflow), 0, 0];
    }
    return this.plan(step, { begin, work, inflow, totalWork, spread, hasRivers });
  }

  /**
   * Ends the input's block with a river, at the DOP that gets it done soonest. `sendWork` is done
   * by its shares. `partitions` is how many shares a partition river can keep busy.
   */
  close(input: ParallelPlan, river: River, sendWork: number, partitions = 0): ParallelPlan {
    const sending = this.forced ? FORCED_LEAST_WORK : sendWork + COST.riverSetup;
    const block = { ...input, work: input.work + sending, totalWork: input.totalWork + sending };
    const dop = this.bestDop(block);
    const start = this.startCost(block, dop);
    const running = start + Math.max(block.work / dop, block.inflow);
    const streams = river.kind === 'gather';
    const step: Step = {
      operator: { ...UNFINISHED, kind: 'exchange', input: input.step.operator, river, dop },
      inputs: [input.step],
      volume: input.step.volume,
      work: sendWork + start * dop,
    };
    return this.plan(step, {
      begin: streams ? block.begin : block.begin + running,
      work: 0,
      inflow: streams ? running : 0,
      totalWork: block.totalWork + start,
      spread: river.kind === 'partition' ? this.spreadOver(partitions) : 0,
      hasRivers: true,
    });
  }

  private plan(step: Step, timing: Timing): ParallelPlan {
    const { begin, work, inflow, totalWork, spread, hasRivers } = timing;
    const dop = this.bestDop(timing);
    const path = begin + Math.max(work / dop, inflow);
    const shared = totalWork / this.workers;
    const cost = Math.max(path, shared) + OVERLAP_LOSS * Math.min(path, shared);
    return { step, cost, begin, work, inflow, totalWork, spread, hasRivers };
  }

  /** The minimum of `work / dop + shareStart * dop`, which stands for the thesis's cost array. */
  private bestDop({ work, spread }: Timing): number {
    if (spread === 0) return 1;
    if (this.forced) return this.dopLimit;
    const best = Math.round(Math.sqrt(work / COST.shareStart));
    return work < INLINE_WORK ? 1 : Math.min(best, spread, this.dopLimit);
  }

  private startCost({ work }: Timing, dop: number): number {
    if (this.forced || (dop === 1 && work < INLINE_WORK)) return 0;
    return COST.blockStart + (dop - 1) * COST.shareStart;
  }

  private spreadOver(units: number): number {
    return this.forced ? this.dopLimit : Math.max(1, Math.ceil(units));
  }

  private charge(work: number, spread: number): number {
    if (!this.forced) return work;
    return (work + FORCED_LEAST_WORK) * (spread === 0 ? FORCED_PENALTY : 1);
  }
}
