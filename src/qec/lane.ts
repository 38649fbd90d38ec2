import { createRequire } from 'node:module';
import { Piscina } from 'piscina';
import { SqlError } from '../errors/sql-error.ts';
import type { JobInput, JobName, JobOutput } from '../workers/jobs.ts';
import type { JobResult, Step, StepResult } from '../workers/protocol.ts';
import { TaskTable } from '../workers/task.ts';
import { isTurnOver, nextTurn, TURN_MILLISECONDS } from './main-thread.ts';

/** A thread that runs tasks. A suspended task is a generator there, so it never changes lane. */
export interface Lane {
  step(step: Omit<Step, 'milliseconds'>): Promise<StepResult>;
  /** Drops a suspended task. */
  forget(task: number): void;
}

/** Long against the trip to the main thread, and short against a person's patience. */
const SLICE_MILLISECONDS = 20;

/** A pool of one thread: piscina would give a resumed task to whichever thread is free. */
export class WorkerLane implements Lane {
  private readonly thread = new Piscina({
    filename: createRequire(import.meta.url).resolve('#worker'),
    minThreads: 1,
    maxThreads: 1,
    // Flags of the embedding process, such as `--input-type`, may not suit a worker.
    execArgv: [],
    recordTiming: false,
  });

  constructor() {
    // A thread that dies rejects its task and is replaced. The event adds nothing to that.
    this.thread.on('error', () => {});
  }

  step(step: Omit<Step, 'milliseconds'>): Promise<StepResult> {
    return this.call('step', { ...step, milliseconds: SLICE_MILLISECONDS });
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

/** For blocks that are over sooner than a worker would wake, or that need the session. */
export class MainLane implements Lane {
  private readonly tasks = new TaskTable();

  async step(step: Omit<Step, 'milliseconds'>): Promise<StepResult> {
    while (isTurnOver()) await nextTurn();
    return this.tasks.step({ ...step, milliseconds: TURN_MILLISECONDS });
  }

  forget(task: number): void {
    this.tasks.forget(task);
  }
}
