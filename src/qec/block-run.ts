import { SqlError, toSqlError } from '../errors/sql-error.ts';
import { NULL_ADDRESS } from '../memory/heap.ts';
import type { OperatorProfile } from '../plan/profile.ts';
import type { Arrival, BlockWork, Delivery, StepResult, TaskStart } from '../workers/protocol.ts';
import { isSpilled, type SpillFile } from '../workers/rivers/spill.ts';
import type { SendingBlock } from './blocks.ts';
import { runsInline } from './coarse-scheduling.ts';
import { type Lane, MainLane, type WorkerLane } from './lane.ts';
import type { Claim, Pool } from './pool.ts';
import type { Inlet } from './stored-river.ts';
import type { StreamingRiver } from './streaming-river.ts';

/** The query, as one of its running blocks sees it. */
export interface BlockHost {
  readonly pool: Pool;
  /** When a step that is asked for now is due. */
  dueTime(): number;
  streamingRiver(exchange: number): StreamingRiver;
  spillFile(): SpillFile;
  stepEnded(block: SendingBlock, lane: Lane, began: number): void;
  blockFinished(run: BlockRun): void;
  fail(error: SqlError): void;
}

interface TaskState {
  readonly id: number;
  /** Its only share, where it doesn't take them as they come. */
  readonly share?: number;
  /** Set by its first step. */
  lane?: Lane;
  worker?: WorkerLane;
  claim?: Claim;
  running?: Promise<void>;
  /** It is running, or waiting only for a worker. */
  isReady?: boolean;
  /** The stream of its river that it is filling. */
  source?: number;
}

const NEVER_DUE = Infinity;

const mainLane = new MainLane();
let tasksStarted = 0;

/** Drives the tasks of one block from step to step. */
export class BlockRun {
  spilledBytes = 0;
  /** By task, when the query is profiled. */
  profiles: Map<number, ReadonlyMap<number, OperatorProfile>> | undefined;
  private readonly tasks = new Set<TaskState>();
  private readonly workersUsed = new Set<Lane>();
  private stopped = false;

  constructor(
    readonly block: SendingBlock,
    private readonly work: BlockWork,
    readonly river: Inlet,
    private readonly host: BlockHost,
  ) {}

  get workersLaunched(): number {
    return this.workersUsed.size;
  }

  get isFinished(): boolean {
    return this.tasks.size === 0;
  }

  get hasWorkInHand(): boolean {
    return [...this.tasks].some(({ isReady }) => isReady);
  }

  /** Beyond the `granted` tasks, it takes only workers that nobody else wants. */
  start(granted: number): void {
    const { block, work, host } = this;
    const planned = runsInline(block) ? 1 : Math.min(block.dop, work.shares, host.pool.size);
    if (block.sharesRunTogether) {
      return this.startEveryShare(Math.min(planned, Math.max(granted, host.pool.idleCount)));
    }
    for (let index = 0; index < planned; index++) this.tasks.add({ id: tasksStarted++ });
    const due = host.dueTime();
    for (const task of this.tasks) this.schedule(task, undefined, granted-- > 0 ? due : NEVER_DUE);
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

  /** Their first steps may be too brief to spread them, so each is given its worker beforehand. */
  private startEveryShare(workerCount: number): void {
    const workers = this.host.pool.leastBusy(workerCount);
    for (let share = 0; share < this.work.shares; share++) {
      this.tasks.add({ id: tasksStarted++, share, worker: workers[share % workerCount] });
    }
    for (const task of this.tasks) this.schedule(task);
  }

  private schedule(task: TaskState, arrival?: Arrival, due = this.host.dueTime()): void {
    if (this.stopped) return;
    task.isReady = true;
    const run = (lane: Lane) => (task.running = this.runStep(task, lane, arrival));
    if (runsInline(this.block)) return void run(mainLane);
    task.claim = {
      lane: task.worker,
      due,
      run: (worker) => {
        task.worker = worker;
        this.workersUsed.add(worker);
        return run(worker);
      },
    };
    this.host.pool.submit(task.claim);
  }

  private async runStep(task: TaskState, lane: Lane, arrival?: Arrival): Promise<void> {
    const { block, river, host } = this;
    const start = task.lane ? undefined : this.startOf(task);
    task.lane = lane;
    try {
      const began = performance.now();
      const spill = river.mustSpill(task.source) ? host.spillFile() : undefined;
      const result = await lane.step({ task: task.id, start, arrival, spill });
      host.stepEnded(block, lane, began);
      task.running = undefined;
      task.isReady = false;
      if (this.work.profile && result.status !== 'failed' && result.profile) {
        (this.profiles ??= new Map()).set(task.id, result.profile);
      }
      if (!this.stopped) this.follow(task, result);
      else if (result.status === 'suspended') lane.forget(task.id);
    } catch (error) {
      task.running = undefined;
      lane.forget(task.id);
      host.fail(toSqlError(error));
    }
  }

  private startOf({ share }: TaskState): TaskStart {
    const { work, block, river } = this;
    return { work, send: block.send, deliveryBytes: river.deliveryBytes, share };
  }

  private follow(task: TaskState, result: StepResult): void {
    if (result.status === 'failed') throw SqlError.fromReport(result.error);
    if (result.delivery) this.hand(task, result.delivery);
    if (result.status === 'finished') return this.retire(task);
    const { awaits, call, left, isRecalled } = result;
    if (left) this.leave(left, task);
    // A step that was cut short keeps its time, or a stream of short ones could cut them all short.
    const due = isRecalled && task.claim?.due !== NEVER_DUE ? task.claim?.due : undefined;
    this.river.whenRoom(task.source, () => {
      if (call) return void call.then(() => this.schedule(task));
      if (!awaits) return this.schedule(task, undefined, due);
      this.host
        .streamingRiver(awaits.exchange)
        .whenRows(task.share ?? 0, awaits.source, (arrival) => this.schedule(task, arrival));
    });
  }

  private hand(task: TaskState, delivery: Delivery): void {
    for (const { source, isLast } of delivery.loads) task.source = isLast ? undefined : source;
    if (delivery.region === NULL_ADDRESS) this.spilledBytes += bytesOnDisk(delivery);
    this.river.put(delivery);
  }

  private leave(exchanges: readonly number[], { share = 0 }: TaskState): void {
    for (const exchange of exchanges) this.host.streamingRiver(exchange).leave(share);
  }

  /** A task ends when no share is left, so those that haven't started yet have nothing to do. */
  private retire(finished: TaskState): void {
    this.tasks.delete(finished);
    this.leave(this.block.streamed, finished);
    for (const task of this.block.sharesRunTogether ? [] : this.tasks) {
      if (!task.lane && task.claim && this.host.pool.withdraw(task.claim)) this.tasks.delete(task);
    }
    if (this.isFinished) this.host.blockFinished(this);
  }
}

function bytesOnDisk({ loads }: Delivery): number {
  const chunks = loads.flatMap(({ parts }) => parts.flatMap((rows) => rows.chunks));
  return chunks.filter(isSpilled).reduce((total, { bytes }) => total + bytes, 0);
}
