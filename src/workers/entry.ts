/** What each thread of the pool runs. */
import { toSqlError } from '../errors/sql-error.ts';
import { type JobName, runJob } from './jobs.ts';
import type { JobRequest, JobResult, Slice, Step, StepResult } from './protocol.ts';
import { TaskTable } from './task.ts';

const tasks = new TaskTable();

export function step(request: { step: Step; slice: Slice }): StepResult {
  return tasks.step(request.step, request.slice);
}

export function forget(task: number): void {
  tasks.forget(task);
}

export function job<Name extends JobName>({ name, input }: JobRequest<Name>): JobResult<Name> {
  try {
    return { output: runJob(name, input) };
  } catch (error) {
    return { error: toSqlError(error).toReport() };
  }
}

/** piscina asks for a default handler as a thread starts. */
export default step;
