import { SqlError, toSqlError } from '../errors/sql-error.ts';
import type { OperatorProfile, TaskSlice } from '../plan/profile.ts';
import type { Arrival, BlockWork, Delivery, Step, StepResult } from '../workers/protocol.ts';
import type { SendingBlock } from './blocks.ts';
import { type Lane, MainLane, type WorkerLane } from './lane.ts';
import type { Claim, Pool } from './pool.ts';
import type { StreamingRiver } from './streaming-river.ts';

/** The query, as one of its running blocks sees it. */
export interface BlockHost {
  readonly pool: Pool;
  streamingRiver(exchange: number): StreamingRiver;
  addProfiles(profiles: ReadonlyMap<number, OperatorProfile>): void;
  /** Present when the query is profiled. */
  readonly timeline: TaskSlice[] | undefined;
  /** With all that the block delivered, unless it streams. */
  blockFinished(block: SendingBlock, deliveries: readonly Delivery[]): void;
  fail(error: SqlError): void;
}

interface TaskState {
  readonly id: number;
  /** Set by its first step. */
  lane?: Lane;
  worker?: WorkerLane;
  claim?: Claim;
  running?: Promise<void>;
}

/** Below this cost a block is over before a worker would have started it. */
const MOST_INLINE_COST = 300;

const mainLane = new MainLane();
let tasksStarted = 0;

export function runsInline(block: SendingBlock): boolean {
  return block.needsSession || (block.dop === 1 && block.cost < MOST_INLINE_COST);
}

/** Drives the tasks of one block from step to step. */
export class BlockRun {
  private readonly tasks = new Set<TaskState>();
  private readonly deliveries: Delivery[] = [];
  private readonly workersUsed = new Set<Lane>();
  private readonly river: StreamingRiver | undefined;
  private stopped = false;

  constructor(
    readonly block: SendingBlock,
    private readonly work: BlockWork,
    private readonly host: BlockHost,
  ) {
    this.river = block.send.kind === 'stream' ? host.streamingRiver(block.outlet.id) : undefined;
  }

  get workersLaunched(): number {
    return this.workersUsed.size;
  }

  start(): void {
    const { dop, shares } = this.block;
    const count = runsInline(this.block) ? 1 : Math.min(dop, shares, this.host.pool.size);
    for (let index = 0; index < count; index++) this.tasks.add({ id: tasksStarted++ });
    for (const task of this.tasks) this.schedule(task);
  }

  /** Gives the steps that are still running. After them, no task touches the query's memory. */
  stop(): Promise<void>[] {
    this.stopped = true;
    return [...this.tasks].flatMap((task) => {
      if (task.claim) this.host.pool.withdraw(task.claim);
      if (!task.running) task.lane?.forget(task.id);
      return task.running ?? [];
    });
  }

  private schedule(task: TaskState, arrival?: Arrival): void {
    if (this.stopped) return;
    const run = (lane: Lane) => (task.running = this.runStep(task, lane, arrival));
    if (runsInline(this.block)) return void run(mainLane);
    task.claim = {
      lane: task.worker,
      run: (worker) => {
        task.worker = worker;
        this.workersUsed.add(worker);
        return run(worker);
      },
    };
    this.host.pool.submit(task.claim);
  }

  private async runStep(task: TaskState, lane: Lane, arrival?: Arrival): Promise<void> {
    const start: Step['start'] = task.lane ? undefined : { work: this.work, send: this.block.send };
    task.lane = lane;
    try {
      const began = performance.now();
      const result = await lane.step({ task: task.id, start, arrival });
      this.host.timeline?.push({
        block: this.block.plan.id,
        worker: this.host.pool.placeOf(lane),
        start: began,
        end: performance.now(),
      });
      task.running = undefined;
      if (!this.stopped) this.follow(task, result);
      else if (result.status === 'suspended') lane.forget(task.id);
    } catch (error) {
      task.running = undefined;
      this.host.fail(toSqlError(error));
    }
  }

  private follow(task: TaskState, result: StepResult): void {
    if (result.status === 'failed') throw SqlError.fromReport(result.error);
    const { river, host } = this;
    if (result.delivery && river) river.put(result.delivery);
    else if (result.delivery) this.deliveries.push(result.delivery);
    if (result.status === 'finished') {
      host.addProfiles(result.profile);
      return this.retire(task);
    }
    const { awaits, call } = result;
    const resume = () => {
      if (call) void call.then(() => this.schedule(task));
      else if (awaits === undefined) this.schedule(task);
      else host.streamingRiver(awaits).whenRows((arrival) => this.schedule(task, arrival));
    };
    if (river) river.whenRoom(resume);
    else resume();
  }

  /** A task ends when no share is left, so those that haven't started yet have nothing to do. */
  private retire(finished: TaskState): void {
    this.tasks.delete(finished);
    for (const task of this.tasks) {
      if (!task.lane && task.claim && this.host.pool.withdraw(task.claim)) this.tasks.delete(task);
    }
    if (this.tasks.size > 0) return;
    this.river?.end();
    this.host.blockFinished(this.block, this.deliveries);
  }
}
