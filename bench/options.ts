import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import type { Query } from './suite.ts';

export const USAGE = `Usage: npm run bench -- [flags]

Runs TPC-H on Midas and on DuckDB, checks that the answers match, and compares the times.

  --scale N          Scale factor; 1 is about a gigabyte of text (default 1)
  --seed N           Seed of the data and of the queries' parameters (default 1)
  --threads N        Midas's workers and DuckDB's threads (default: the cores available)
  --runs N           Timed runs of each query after its first (default 5)
  --queries LIST     Only these queries, such as 1,6,Q9 (default: all)
  --skip-one-worker  Don't measure the speedup over a server with one worker
  --help             Print this text`;

export interface Options {
  readonly help: boolean;
  readonly scale: number;
  readonly seed: number;
  readonly threads: number;
  readonly runs: number;
  readonly queryNames?: readonly string[];
  readonly oneWorker: boolean;
}

export function parseOptions(args: string[]): Options {
  const { values } = parseArgs({
    args,
    options: {
      help: { type: 'boolean', default: false },
      scale: { type: 'string', default: '1' },
      seed: { type: 'string', default: '1' },
      threads: { type: 'string', default: String(availableParallelism()) },
      runs: { type: 'string', default: '5' },
      queries: { type: 'string' },
      'skip-one-worker': { type: 'boolean', default: false },
    },
  });
  const threads = wholeNumber('--threads', values.threads, 1);
  return {
    help: values.help,
    scale: positiveNumber('--scale', values.scale),
    seed: wholeNumber('--seed', values.seed, 0),
    threads,
    runs: wholeNumber('--runs', values.runs, 1),
    queryNames: values.queries?.split(',').map((name) => name.trim()),
    oneWorker: threads > 1 && !values['skip-one-worker'],
  };
}

/** A name matches in either case, and a bare number stands for Q and that number. */
export function selectQueries(
  queries: readonly Query[],
  names?: readonly string[],
): readonly Query[] {
  if (names === undefined) return queries;
  const selected = names.map((name) => {
    const wanted = /^\d+$/.test(name) ? `q${Number(name)}` : name.toLowerCase();
    const query = queries.find((each) => each.name.toLowerCase() === wanted);
    if (query) return query;
    const known = queries.map((each) => each.name).join(', ');
    throw new Error(`--queries names "${name}", which is not one of ${known}`);
  });
  return [...new Set(selected)];
}

function positiveNumber(flag: string, text: string): number {
  const value = Number(text);
  if (Number.isFinite(value) && value > 0) return value;
  throw new Error(`${flag} must be a number above 0, not "${text}"`);
}

function wholeNumber(flag: string, text: string, least: number): number {
  const value = Number(text);
  if (/^\d+$/.test(text) && Number.isSafeInteger(value) && value >= least) return value;
  throw new Error(`${flag} must be a whole number, ${least} or more, not "${text}"`);
}
