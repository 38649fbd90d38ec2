import { parseArgs } from 'node:util';
import {
  positiveNumber,
  SERVER_FLAGS,
  SERVER_USAGE,
  type ServerSettings,
  serverSettings,
  wholeNumber,
} from '../flags.ts';

export const OPTIMIZER_USAGE = `Usage: npm run bench -- optimizer [options]

Runs TPC-H with each of the optimiser's ideas switched off, and reports what each buys.

  --scale N            Scale factor (default 1)
  --seed N             Seed of the data and of the queries' parameters (default 1)
  --runs N             Timed runs of each plan after its first (default 5)
  --queries LIST       Only these, such as 1,9,18
  --plans              Also print the whole plans for 4, 16 and 64 workers
${SERVER_USAGE}`;

export interface OptimizerOptions extends ServerSettings {
  readonly help: boolean;
  readonly scale: number;
  readonly seed: number;
  readonly runs: number;
  readonly queryNames?: readonly string[];
  readonly plans: boolean;
}

const FLAGS = {
  ...SERVER_FLAGS,
  help: { type: 'boolean', short: 'h', default: false },
  scale: { type: 'string', default: '1' },
  seed: { type: 'string', default: '1' },
  runs: { type: 'string', default: '5' },
  queries: { type: 'string' },
  plans: { type: 'boolean', default: false },
} as const;

export function parseOptimizerOptions(args: string[]): OptimizerOptions {
  const { values } = parseArgs({ args, options: FLAGS });
  return {
    ...serverSettings(values),
    help: values.help,
    scale: positiveNumber('--scale', values.scale),
    seed: wholeNumber('--seed', values.seed, 0),
    runs: wholeNumber('--runs', values.runs, 1),
    queryNames: values.queries?.split(','),
    plans: values.plans,
  };
}
