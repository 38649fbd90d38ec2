import type { Exchange, Prediction, River } from '../../plan/physical.ts';
import { type Flow, RIVER_BUFFER_BYTES } from '../../plan/river.ts';
import { COST, DELIVERY_INTERVAL, INLINE_WORK, MORSEL_ROWS, WEIGHTS } from '../cost/constants.ts';
import { tableBytes } from '../cost/operator-work.ts';
import {
  across,
  blocking,
  inSequence,
  oneAfterAnother,
  streaming,
  type Timing,
  together,
  totalOf,
} from '../cost/timing.ts';
import { atOnce, costValue, IDLE, inTurn, type Usage } from '../cost/usage.ts';
import { dopLimit, type PlanningOptions } from '../environment.ts';
import { hasJoinFilter } from '../join-filters/place.ts';
import {
  isBlocking,
  isPartial,
  makeStep,
  type Step,
  totalWork,
  UNFINISHED,
  type Volume,
} from '../step.ts';
import { predictionOf } from './predictions.ts';

/**
 * A plan whose top block is still open: operators may join it, and its DOP is chosen only when a
 * river closes it (Nippl §4.4.4).
 */
export interface ParallelPlan {
  readonly step: Step;
  /** At the best DOP that the open block could get. */
  readonly cost: number;
  /** The cost array: one for each DOP that the open block could get, or one for them all. */
  readonly timings: readonly Timing[];
  /** The number of shares that the open block can keep busy, or 0 if it must have just one. */
  readonly spread: number;
  /** Nanoseconds in the open block. */
  readonly work: number;
  /** N_EU: the tasks that the closed blocks give to workers. */
  readonly tasks: number;
  readonly hasRivers: boolean;
  /** The open block has a share for each partition of a river. */
  readonly isPartitioned: boolean;
  /** The open block starts together with one that streams into it. */
  readonly startsEarly: boolean;
}

/** How a block is to end. */
export interface Outflow {
  readonly river: River;
  /** Nanoseconds that the block's shares spend on sending. */
  readonly work: number;
  /** The number of shares that a partition river can keep busy. */
  readonly partitions?: number;
  /** ParPrune's limit on the block's DOP. */
  readonly highestDop?: number;
  /** The senders store their rows where they would otherwise wait for the receiver. */
  readonly materializes?: boolean;
  /** Nanoseconds in each of the receiving shares. */
  readonly receiving?: (senders: number) => number;
}

/** When parallelism is forced, work that isn't divided counts so much more, and starts are free. */
const FORCED_PENALTY = 1000;
const FORCED_LEAST_WORK = 100;
const FORCED_WEIGHTS = { resources: 1, tasks: 0 };
/** The part of the server's memory that one river or hash table may fill. */
const RIVER_MEMORY = 0.5;
const OVERFLOW_PENALTY = 10;
const ONE_SHARE = [1];

/** Applies the cost model of chapter 5 to operators and rivers. */
export class BlockCosts {
  readonly dopLimit: number;
  private readonly workers: number;
  private readonly forced: boolean;
  private readonly riverMemory: number;
  /** The DOPs for which a divided block has a timing. */
  private readonly degrees: readonly number[];

  constructor(options: PlanningOptions) {
    this.dopLimit = dopLimit(options);
    this.workers = Math.max(this.dopLimit, options.workers);
    this.forced = options.forceParallel;
    this.riverMemory = (options.memoryLimit ?? Infinity) * RIVER_MEMORY;
    this.degrees = this.forced ? [this.dopLimit] : degreesUpTo(this.dopLimit);
  }

  /** With `runsWhole`, each share makes all the rows and keeps its own. */
  source(step: Step, isDivided: boolean, runsWhole = false): ParallelPlan {
    const spread = isDivided ? this.spreadOver(step.sourceRows / MORSEL_ROWS) : 0;
    const timings = this.dopsFor(spread).map((dop) =>
      streaming(this.usage(runsWhole ? step.work * dop : step.work, dop, spread)),
    );
    return this.open(step, timings, spread, []);
  }

  /** Adds an operator to the open blocks of its inputs, which become one. */
  extend(step: Step, inputs: readonly ParallelPlan[]): ParallelPlan {
    if (step.operator.kind === 'hash-join') return this.join(step, inputs);
    const spread = inputs.reduce((most, input) => Math.max(most, input.spread), 0);
    const holdsAllGroups =
      step.operator.kind === 'hash-aggregate' && !isPartial(step) && !inputs[0].isPartitioned;
    const overflow = holdsAllGroups ? this.overflowOf(step.volume) : IDLE;
    const combine = step.operator.kind === 'append' ? inSequence : together;
    const timings = this.dopsFor(spread).map((dop, index) => {
      let below = timingAt(inputs[0], index);
      for (let at = 1; at < inputs.length; at++) {
        below = combine(below, timingAt(inputs[at], index));
      }
      const timing = streaming(inTurn(this.usage(step.work, dop, spread), overflow), below);
      return isBlocking(step.operator) ? blocking(timing) : timing;
    });
    return this.open(step, timings, spread, inputs);
  }

  /** A hash join each of whose shares runs the whole build input for itself. */
  joinWithOwnTables(step: Step, probe: ParallelPlan): ParallelPlan {
    const { spread } = probe;
    const building = totalWork(step.inputs[1]) + step.buildWork;
    const timings = this.dopsFor(spread).map((dop, index) => {
      const table = blocking(streaming(this.usage(building * dop, dop, spread)));
      return streaming(this.usage(step.work, dop, spread), together(table, timingAt(probe, index)));
    });
    return this.open(step, timings, spread, [probe]);
  }

  /**
   * Ends the input's block with a river, at the DOP that costs least. Gives nothing for a divided
   * block that can't use two workers, or a pipeline that is not worth one.
   */
  close(input: ParallelPlan, outflow: Outflow): ParallelPlan | undefined {
    const { river, partitions = 0, highestDop = Infinity } = outflow;
    const isInline = input.spread === 0 && input.work + outflow.work < INLINE_WORK;
    // The main thread runs such a block, and so can't run its receiver beside it.
    if (isInline && river.kind === 'gather' && !this.forced) return undefined;
    const dops = this.dopsFor(input.spread);
    let best: { timing: Timing; dop: number; tasks: number; cost: number } | undefined;
    for (let index = 0; index < dops.length && dops[index] <= highestDop; index++) {
      const dop = dops[index];
      if (input.spread > 0 && dop === 1) break;
      const timing = this.receive(this.send(input, index, dop, outflow, isInline), dop, outflow);
      const tasks = input.tasks + (isInline ? 0 : dop);
      const cost = this.valueOf(timing, tasks);
      if (!best || cost < best.cost) best = { timing, dop, tasks, cost };
    }
    if (!best) return undefined;
    const { timing, dop, tasks, cost } = best;
    const work = outflow.work + (isInline ? 0 : startTime(dop) * dop);
    const isPartitioned = river.kind === 'partition';
    const flow = outflow.materializes ? this.storingFlow(input.step) : undefined;
    return {
      step: exchangeStep(input.step, river, flow, dop, work),
      cost,
      timings: [timing],
      spread: isPartitioned ? this.spreadOver(partitions) : 0,
      work: 0,
      tasks,
      hasRivers: true,
      isPartitioned,
      startsEarly: river.kind === 'gather',
    };
  }

  /** Counts the start of an open block that a river is sure to close, unless it can run inline. */
  withStartToCome(plan: ParallelPlan): ParallelPlan {
    if (this.forced || plan.work < INLINE_WORK) return plan;
    return { ...plan, cost: plan.cost + COST.blockStart };
  }

  /** For a plan whose top block has one share. Forced parallelism is planned with untrue costs. */
  predict({ timings: [timing], tasks }: ParallelPlan): Prediction | undefined {
    if (this.forced) return undefined;
    return predictionOf(timing, tasks, this.workers);
  }

  /** A blocking build and a streaming probe (§5.4.5). */
  private join(step: Step, inputs: readonly ParallelPlan[]): ParallelPlan {
    const [probe, build] = inputs;
    const { spread } = probe;
    const overflow = build.isPartitioned ? IDLE : this.overflowOf(build.step.volume);
    // The blocks under a filtered probe input can't start before the table is built.
    const combine = hasJoinFilter(step) ? oneAfterAnother : together;
    const timings = this.dopsFor(spread).map((dop, index) => {
      const building = step.buildWork > 0 ? this.usage(step.buildWork, dop, spread) : IDLE;
      const table = blocking(streaming(inTurn(building, overflow), timingAt(build, index)));
      return streaming(this.usage(step.work, dop, spread), combine(table, timingAt(probe, index)));
    });
    return this.open(step, timings, spread, inputs);
  }

  private send(
    input: ParallelPlan,
    index: number,
    dop: number,
    { river, work, materializes = false }: Outflow,
    isInline: boolean,
  ): Timing {
    const streams = river.kind === 'gather';
    const timing = timingAt(input, index);
    if (this.forced) {
      const block = streaming(this.usage(0, dop, 1), timing);
      return across(block, { start: IDLE, deliveries: streams ? Infinity : 1, materializes });
    }
    const { rows, width } = input.step.volume;
    const bytes = rows * width;
    const stored = streams && !materializes ? 0 : bytes;
    const block = streaming(this.sending(work + COST.riverSetup, dop, bytes, stored), timing);
    const portions = Math.max(
      bytes / dop / RIVER_BUFFER_BYTES,
      block.process.time / DELIVERY_INTERVAL,
    );
    // A worker that is waking up is of no use to another block.
    const cpu = (startTime(dop) * dop) / this.workers;
    const start = isInline ? IDLE : { time: startTime(dop), cpu, io: 0, traffic: 0 };
    const deliveries = streams ? portions : 1;
    if (!input.startsEarly) return across(block, { start, deliveries, materializes });
    const started = { ...block, begin: atOnce(start, block.begin) };
    return across(started, { start: IDLE, deliveries, materializes });
  }

  private receive(sent: Timing, senders: number, { river, receiving }: Outflow): Timing {
    if (!receiving) return sent;
    const time = receiving(senders);
    const shares = river.kind === 'partition' ? this.dopLimit : 1;
    return streaming({ time, cpu: (time * shares) / this.workers, io: 0, traffic: 0 }, sent);
  }

  /** A hash table can't spill, so one that may not fit must lose to partitions, which can. */
  private overflowOf(table: Volume): Usage {
    const bytes = tableBytes(table);
    if (bytes <= this.riverMemory) return IDLE;
    const io = bytes * COST.spilledByte * OVERFLOW_PENALTY;
    return { time: io, cpu: 0, io, traffic: 0 };
  }

  private storingFlow({ volume }: Step): Flow {
    return volume.rows * volume.width > this.riverMemory ? 'writeout' : 'nobuf';
  }

  private sending(work: number, dop: number, bytes: number, stored: number): Usage {
    const io = Math.max(0, stored - this.riverMemory) * COST.spilledByte;
    const traffic = bytes * COST.busByte;
    return { time: Math.max(work / dop, traffic) + io, cpu: work / this.workers, io, traffic };
  }

  /** Shares take morsels as they go, so they divide the work evenly (§5.3.8). */
  private usage(work: number, dop: number, spread: number): Usage {
    const penalty = spread === 0 ? FORCED_PENALTY : 1;
    const charged = this.forced ? (work + FORCED_LEAST_WORK) * penalty : work;
    return { time: charged / dop, cpu: charged / this.workers, io: 0, traffic: 0 };
  }

  private open(
    step: Step,
    timings: readonly Timing[],
    spread: number,
    inputs: readonly ParallelPlan[],
  ): ParallelPlan {
    let work = step.work + step.buildWork;
    let tasks = 0;
    let hasRivers = false;
    let isPartitioned = false;
    let startsEarly = false;
    for (const input of inputs) {
      work += input.work;
      tasks += input.tasks;
      hasRivers ||= input.hasRivers;
      isPartitioned ||= input.isPartitioned;
      startsEarly ||= input.startsEarly;
    }
    let cost = Infinity;
    for (const timing of timings) cost = Math.min(cost, this.valueOf(timing, tasks));
    return { step, cost, timings, spread, work, tasks, hasRivers, isPartitioned, startsEarly };
  }

  private valueOf(timing: Timing, tasks: number): number {
    const weights = this.forced ? FORCED_WEIGHTS : WEIGHTS;
    return costValue(totalOf(timing), tasks / this.workers, weights);
  }

  /** No block is given more tasks than it has shares to keep busy. */
  private dopsFor(spread: number): readonly number[] {
    if (spread <= 1) return ONE_SHARE;
    if (spread >= this.dopLimit) return this.degrees;
    return [...this.degrees.filter((dop) => dop < spread), spread];
  }

  private spreadOver(units: number): number {
    return this.forced ? this.dopLimit : Math.max(1, Math.ceil(units));
  }
}

/** 2, 3, 4, 6, 8, 12 and so on: near the best DOP, the next one differs little in time. */
function degreesUpTo(limit: number): number[] {
  const degrees = [];
  for (let power = 2; power < limit; power *= 2) degrees.push(power, 1.5 * power);
  return [...degrees.filter((dop) => dop < limit), limit];
}

/** An array ends where more tasks would change nothing. */
function timingAt({ timings }: ParallelPlan, index: number): Timing {
  return timings[Math.min(index, timings.length - 1)];
}

function startTime(dop: number): number {
  return COST.blockStart + (dop - 1) * COST.shareStart;
}

function exchangeStep(
  input: Step,
  river: River,
  flow: Flow | undefined,
  dop: number,
  work: number,
): Step {
  const { id, columns, estimate } = UNFINISHED;
  const exchange: Exchange = {
    kind: 'exchange',
    id,
    columns,
    estimate,
    input: input.operator,
    river,
    flow,
    dop,
  };
  return makeStep(exchange, [input], input.volume, work);
}
