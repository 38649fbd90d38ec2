import { required } from '../errors/invariant.ts';
import { toSqlError } from '../errors/sql-error.ts';
import { readWord } from '../memory/heap.ts';
import { BlockInstance } from './block-instance.ts';
import { stopFlag } from './counters.ts';
import type { Slice, Step, StepResult, TaskStart } from './protocol.ts';
import { createSender, type Sender } from './rivers/send.ts';
import type { Resumable } from './stream.ts';

/** A block instance that sends to a river. It runs in steps, and never parks its thread. */
class Task {
  private readonly instance: BlockInstance;
  private readonly sender: Sender;
  private readonly progress = this.run();

  constructor(start: TaskStart) {
    this.instance = new BlockInstance(start.work, start.share);
    this.sender = createSender(start, this.instance.arena);
  }

  /** Runs until it ends, its time is up, its river is full, or one that it reads is empty. */
  step({ arrival, spill }: Step, { milliseconds, recall }: Slice): StepResult {
    const { inbox, profiles, work } = this.instance;
    if (arrival) inbox.accept(arrival);
    const deadline = performance.now() + milliseconds;
    const stop = stopFlag(work.counters);
    while (!this.progress.next().done) {
      const mustWait = inbox.isWaiting || this.sender.isFull();
      const isRecalled = recall !== undefined && readWord(recall) !== 0;
      if (mustWait || isRecalled || readWord(stop) !== 0 || performance.now() > deadline) {
        const { awaits, call, left } = inbox;
        const delivery = this.sender.deliver(false, spill);
        const profile = work.profile ? profiles : undefined;
        return { status: 'suspended', delivery, awaits, call, left, isRecalled, profile };
      }
    }
    return { status: 'finished', delivery: this.sender.deliver(true, spill), profile: profiles };
  }

  private *run(): Resumable {
    for (const runtime of this.instance.shares()) {
      yield* this.sender.send(runtime.open(runtime.work.plan, runtime), runtime);
    }
  }
}

/** One thread's suspended tasks. */
export class TaskTable {
  private readonly tasks = new Map<number, Task>();

  step(step: Step, slice: Slice): StepResult {
    const result = this.attempt(step, slice);
    if (result.status !== 'suspended') this.forget(step.task);
    return result;
  }

  /** Its memory goes with its query's arena, so there is nothing to undo. */
  forget(task: number): void {
    this.tasks.delete(task);
  }

  private attempt(step: Step, slice: Slice): StepResult {
    try {
      if (step.start) this.tasks.set(step.task, new Task(step.start));
      return required(this.tasks.get(step.task), 'task').step(step, slice);
    } catch (error) {
      return { status: 'failed', error: toSqlError(error).toReport() };
    }
  }
}
