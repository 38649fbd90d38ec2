import { required } from '../errors/invariant.ts';
import { toSqlError } from '../errors/sql-error.ts';
import { readWord } from '../memory/heap.ts';
import { BlockInstance } from './block-instance.ts';
import { stopFlag } from './counters.ts';
import type { BlockWork, Send, Step, StepResult } from './protocol.ts';
import { createSender, type Sender } from './rivers/send.ts';
import { drain, type Resumable } from './stream.ts';

/** A block instance that sends to a river. It runs in steps, and never parks its thread. */
class Task {
  private readonly instance: BlockInstance;
  private readonly sender: Sender;
  private readonly progress = this.run();

  constructor(work: BlockWork, send: Send) {
    this.instance = new BlockInstance(work);
    this.sender = createSender(send, work, this.instance.arena);
  }

  /** Runs until it ends, its time is up, its river is full, or one that it reads is empty. */
  step({ arrival, milliseconds }: Step): StepResult {
    const { inbox, profiles, work } = this.instance;
    if (arrival) inbox.accept(arrival);
    const deadline = performance.now() + milliseconds;
    const stop = stopFlag(work.counters);
    while (!this.progress.next().done) {
      const mustWait = inbox.isWaiting || this.sender.isFull();
      if (mustWait || readWord(stop) !== 0 || performance.now() > deadline) {
        const { awaits, call } = inbox;
        return { status: 'suspended', delivery: this.sender.deliver(false), awaits, call };
      }
    }
    return { status: 'finished', delivery: this.sender.deliver(true), profile: profiles };
  }

  private *run(): Resumable {
    for (const runtime of this.instance.shares()) {
      yield* drain(runtime.open(runtime.work.plan, runtime), this.sender.consumer(runtime));
    }
  }
}

/** One thread's suspended tasks. */
export class TaskTable {
  private readonly tasks = new Map<number, Task>();

  step(step: Step): StepResult {
    const result = this.attempt(step);
    if (result.status !== 'suspended') this.forget(step.task);
    return result;
  }

  /** Its memory goes with its query's arena, so there is nothing to undo. */
  forget(task: number): void {
    this.tasks.delete(task);
  }

  private attempt(step: Step): StepResult {
    try {
      if (step.start) this.tasks.set(step.task, new Task(step.start.work, step.start.send));
      return required(this.tasks.get(step.task), 'task').step(step);
    } catch (error) {
      return { status: 'failed', error: toSqlError(error).toReport() };
    }
  }
}
