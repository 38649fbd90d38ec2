import { parseArgs } from 'node:util';
import {
  positiveNumber,
  SERVER_FLAGS,
  SERVER_USAGE,
  type ServerSettings,
  serverSettings,
  wholeNumber,
} from './flags.ts';
import type { Query } from './suite.ts';

export const USAGE = `Usage: npm run bench -- [flags]

Runs TPC-H on Midas and on DuckDB, checks that the answers match, and compares the times.
For transactions, see: npm run bench -- pgbench --help
For many queries at once, see: npm run bench -- concurrency --help

  --scale N            Scale factor; 1 is about a gigabyte of text (default 1)
  --seed N             Seed of the data and of the queries' parameters (default 1)
  --runs N             Timed runs of each query after its first (default 5)
  --queries LIST       Only these queries, such as 1,6,Q9 (default: all)
  --skip-one-worker    Don't measure the speedup over a server with one worker
  --primary-keys       Give Midas's tables their primary keys
  --update PERCENT     Then update this share of the rows, and run the queries again
  --reopen             Then restart Midas on its data, and run the queries again
${SERVER_USAGE}
  --help               Print this text`;

export interface Options extends ServerSettings {
  readonly help: boolean;
  readonly scale: number;
  readonly seed: number;
  readonly runs: number;
  readonly queryNames?: readonly string[];
  readonly oneWorker: boolean;
  readonly primaryKeys: boolean;
  readonly updatePercent?: number;
  readonly reopen: boolean;
}

export function parseOptions(args: string[]): Options {
  const { values } = parseArgs({
    args,
    options: {
      ...SERVER_FLAGS,
      help: { type: 'boolean', default: false },
      scale: { type: 'string', default: '1' },
      seed: { type: 'string', default: '1' },
      runs: { type: 'string', default: '5' },
      queries: { type: 'string' },
      'skip-one-worker': { type: 'boolean', default: false },
      'primary-keys': { type: 'boolean', default: false },
      update: { type: 'string' },
      reopen: { type: 'boolean', default: false },
    },
  });
  if (values.reopen && values.memory)
    throw new Error("--reopen and --memory can't be used together");
  const settings = serverSettings(values);
  return {
    ...settings,
    help: values.help,
    scale: positiveNumber('--scale', values.scale),
    seed: wholeNumber('--seed', values.seed, 0),
    runs: wholeNumber('--runs', values.runs, 1),
    queryNames: values.queries?.split(',').map((name) => name.trim()),
    oneWorker: settings.threads > 1 && !values['skip-one-worker'],
    primaryKeys: values['primary-keys'],
    updatePercent:
      values.update === undefined ? undefined : positiveNumber('--update', values.update, 100),
    reopen: values.reopen,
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
