import { storageJobs } from '../storage/jobs.ts';
import { filterChunk } from './loading/filter-chunk.ts';
import { loadChunk } from './loading/load-chunk.ts';
import { indexJobs } from './indexes/jobs.ts';

/** The pure functions that the pool runs beside queries. */
export const jobs = { ...storageJobs, filterChunk, loadChunk, ...indexJobs };

export type Jobs = typeof jobs;
export type JobName = keyof Jobs;
export type JobInput<Name extends JobName> = Parameters<Jobs[Name]>[0];
export type JobOutput<Name extends JobName> = ReturnType<Jobs[Name]>;

const typedJobs: { [Name in JobName]: (input: JobInput<Name>) => JobOutput<Name> } = jobs;

export function runJob<Name extends JobName>(name: Name, input: JobInput<Name>): JobOutput<Name> {
  return typedJobs[name](input);
}
