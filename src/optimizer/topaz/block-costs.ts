import type { Exchange, River } from '../../plan/physical.ts';
import { COST, INLINE_WORK, MORSEL_ROWS } from '../cost/constants.ts';
import { dopLimit, type PlanningOptions } from '../environment.ts';
import { hasJoinFilter } from '../join-filters/place.ts';
import { isBlocking, makeStep, type Step, UNFINISHED } from '../step.ts';

/** Some blocks' elapsed time, and their work over all workers. Both are in nanoseconds. */
interface Span {
  readonly time: number;
  readonly work: number;
}

interface Timing {
  /** What has to end before the open block can go on (T_begin). */
  readonly before: Span;
  /** The blocks that stream into the open one. */
  readonly beside: Span;
  /** The open block's own. */
  readonly work: number;
  /** The number of shares that the open block can keep busy, or 0 if it must have just one. */
  readonly spread: number;
  readonly hasRivers: boolean;
}

/**
 * A plan whose top block is still open: operators may join it, and its DOP is chosen only when a
 * river closes it (Nippl §4.4.4).
 */
export interface ParallelPlan extends Timing {
  readonly step: Step;
  readonly cost: number;
}

const NOTHING: Span = { time: 0, work: 0 };
const EMPTY: Timing = { before: NOTHING, beside: NOTHING, work: 0, spread: 0, hasRivers: false };

/** Blocks wait for each other now and then, so they gain only this much of a perfect overlap. */
const OVERLAP_GAIN = 0.7;
/** When parallelism is forced, work that isn't divided counts so much more, and starts are free. */
const FORCED_PENALTY = 1000;
const FORCED_LEAST_WORK = 100;

/** The elapsed time of plans that are cut into blocks (Nippl ch. 5). */
export class BlockCosts {
  readonly dopLimit: number;
  private readonly workers: number;
  private readonly forced: boolean;

  constructor(options: PlanningOptions) {
    this.dopLimit = dopLimit(options);
    this.workers = Math.max(this.dopLimit, options.workers);
    this.forced = options.forceParallel;
  }

  source(step: Step, isDivided: boolean): ParallelPlan {
    const spread = isDivided ? this.spreadOver(step.sourceRows / MORSEL_ROWS) : 0;
    return this.plan(step, { ...EMPTY, work: this.charge(step.work, spread), spread });
  }

  /** Adds an operator to the open blocks of its inputs, which become one. */
  extend(step: Step, inputs: readonly ParallelPlan[]): ParallelPlan {
    const [first, build] = inputs;
    if (step.operator.kind === 'hash-join') return this.join(step, first, build);
    let { before, beside, work, spread, hasRivers } = EMPTY;
    for (const input of inputs) {
      before = this.atOnce(before, input.before);
      beside = inTurn(beside, input.beside);
      work += input.work;
      spread = Math.max(spread, input.spread);
      hasRivers ||= input.hasRivers;
    }
    work += this.charge(step.work, spread);
    if (spread > 0 || !isBlocking(step.operator)) {
      return this.plan(step, { before, beside, work, spread, hasRivers });
    }
    before = inTurn(before, this.atOnce(beside, { time: work, work }));
    return this.plan(step, { before, beside: NOTHING, work: 0, spread, hasRivers });
  }

  private join(step: Step, probe: ParallelPlan, build: ParallelPlan): ParallelPlan {
    const { beside, spread } = probe;
    let work = probe.work + this.charge(step.work, spread);
    let table = build.before;
    const building = build.work + (step.buildWork ? this.charge(step.buildWork, spread) : 0);
    if (build.beside === NOTHING) work += building;
    else table = inTurn(table, this.atOnce(build.beside, { time: building, work: building }));
    // The blocks under a filtered probe input can't start before the table is built.
    const before = hasJoinFilter(step)
      ? inTurn(table, probe.before)
      : this.atOnce(table, probe.before);
    const hasRivers = probe.hasRivers || build.hasRivers;
    return this.plan(step, { before, beside, work, spread, hasRivers });
  }

  /**
   * Ends the input's block with a river, at the DOP that gets it done soonest. `sendWork` is done
   * by its shares. `partitions` is how many shares a partition river can keep busy. Gives nothing
   * for a divided block that isn't worth two workers.
   */
  close(
    input: ParallelPlan,
    river: River,
    sendWork: number,
    partitions = 0,
  ): ParallelPlan | undefined {
    const sending = this.forced ? FORCED_LEAST_WORK : sendWork + COST.riverSetup;
    const work = input.work + sending;
    const dop = this.bestDop(work, input.spread);
    if (input.spread > 0 && dop === 1) return undefined;
    const start = this.startCost(work, dop);
    const running = this.atOnce(input.beside, {
      time: start + work / dop,
      work: start * dop + work,
    });
    const streams = river.kind === 'gather';
    const step = exchangeStep(input.step, river, dop, sendWork + start * dop);
    return this.plan(step, {
      before: streams ? input.before : inTurn(input.before, running),
      beside: streams ? running : NOTHING,
      work: 0,
      spread: river.kind === 'partition' ? this.spreadOver(partitions) : 0,
      hasRivers: true,
    });
  }

  /** An open block is costed at the highest DOP that the operators above might make it worth. */
  private plan(step: Step, { before, beside, work, spread, hasRivers }: Timing): ParallelPlan {
    const dop = Math.max(1, Math.min(spread, this.dopLimit));
    const cost = before.time + this.atOnce(beside, { time: work / dop, work }).time;
    return { step, cost, before, beside, work, spread, hasRivers };
  }

  /** Blocks overlap only as far as one leaves workers idle for the other. */
  private atOnce(first: Span, second: Span): Span {
    if (first === NOTHING) return second;
    const { time, work } = inTurn(first, second);
    const perfect = Math.min(time, Math.max(first.time, second.time, work / this.workers));
    return { time: time - OVERLAP_GAIN * (time - perfect), work };
  }

  /** The minimum of `work / dop + shareStart * dop`, which stands for the thesis's cost array. */
  private bestDop(work: number, spread: number): number {
    if (spread === 0) return 1;
    if (this.forced) return this.dopLimit;
    const best = Math.round(Math.sqrt(work / COST.shareStart));
    return work < INLINE_WORK ? 1 : Math.min(best, spread, this.dopLimit);
  }

  private startCost(work: number, dop: number): number {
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

function exchangeStep(input: Step, river: River, dop: number, work: number): Step {
  const { id, columns, estimate } = UNFINISHED;
  const exchange: Exchange = {
    kind: 'exchange',
    id,
    columns,
    estimate,
    input: input.operator,
    river,
    dop,
  };
  return makeStep(exchange, [input], input.volume, work);
}

function inTurn(first: Span, second: Span): Span {
  if (first === NOTHING) return second;
  return { time: first.time + second.time, work: first.work + second.work };
}
