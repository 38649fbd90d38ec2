import { createRequire } from 'node:module';
import { Piscina } from 'piscina';
import { SqlError } from '../errors/sql-error.ts';
import { type Address, writeWord } from '../memory/heap.ts';
import type { JobInput, JobName, JobOutput } from '../workers/jobs.ts';
import type { JobResult, Slice, Step, StepResult } from '../workers/protocol.ts';
import { TaskTable } from '../workers/task.ts';
import { isTurnOver, nextTurn, TURN_MILLISECONDS } from './main-thread.ts';

/** A thread that runs tasks. A suspended task is a generator there, so it never changes lane. */
export interface Lane {
  step(step: Step): Promise<StepResult>;
  /** Drops a suspended task. */
  forget(task: number): void;
}

/** Long against the trip to the main thread, and short against a person's patience. */
export const SLICE_MILLISECONDS = 20;

/** A pool of one thread: piscina would give a resumed task to whichever thread is free. */
export class WorkerLane implements Lane {
  private readonly slice: Slice;
  private readonly thread = new Piscina({
    filename: createRequire(import.meta.url).resolve('#worker'),
    minThreads: 1,
    maxThreads: 1,
    // Flags of the embedding process, such as `--input-type`, may not suit a worker.
    execArgv: [],
    recordTiming: false,
  });

  constructor(private readonly recallFlag: Address) {
    this.slice = { milliseconds: SLICE_MILLISECONDS, recall: recallFlag };
    // A thread that dies rejects its task and is replaced. The event adds nothing to that.
    this.thread.on('error', () => {});
  }

  step(step: Step): Promise<StepResult> {
    writeWord(this.recallFlag, 0);
    return this.call('step', { step, slice: this.slice });
  }

  /** Makes the running step end at its task's next pause. A job runs on. */
  recall(): void {
    writeWord(this.recallFlag, 1);
  }

  forget(task: number): void {
    // If the thread is gone, so is the task.
    this.call('forget', task).catch(() => {});
  }

  async job<Name extends JobName>(name: Name, input: JobInput<Name>): Promise<JobOutput<Name>> {
    const result = await this.call<JobResult<Name>>('job', { name, input });
    if ('error' in result) throw SqlError.fromReport(result.error);
    return result.output;
  }

  /** Lets it finish first: a thread that is ended at work might be holding the allocator's lock. */
  close(): Promise<void> {
    return this.thread.close();
  }

  private call<Result>(name: string, request: unknown): Promise<Result> {
    return this.thread.run(request, { name });
  }
}

const MAIN_SLICE: Slice = { milliseconds: TURN_MILLISECONDS };

/** For blocks that are over sooner than a worker would wake, or that need the session. */
export class MainLane implements Lane {
  private readonly tasks = new TaskTable();

  async step(step: Step): Promise<StepResult> {
    while (isTurnOver()) await nextTurn();
    return this.tasks.step(step, MAIN_SLICE);
  }

  forget(task: number): void {
    this.tasks.forget(task);
  }
}
