import { parseArgs } from 'node:util';
import {
  positiveNumber,
  SERVER_FLAGS,
  SERVER_USAGE,
  type ServerSettings,
  serverSettings,
  wholeNumber,
} from '../flags.ts';

export const PLANNING_USAGE = `Usage: npm run bench -- planning [options]

Times the planning of TPC-H, of joins of 60 tables and of a key look-up. It runs none of them.

  --scale N            Scale factor (default 1)
  --seed N             Seed of the data and of the queries' parameters (default 1)
  --runs N             Timed plannings of each query after its first (default 21)
${SERVER_USAGE}`;

export interface PlanningOptions extends ServerSettings {
  readonly help: boolean;
  readonly scale: number;
  readonly seed: number;
  readonly runs: number;
}

const FLAGS = {
  ...SERVER_FLAGS,
  help: { type: 'boolean', short: 'h', default: false },
  scale: { type: 'string', default: '1' },
  seed: { type: 'string', default: '1' },
  runs: { type: 'string', default: '21' },
} as const;

export function parsePlanningOptions(args: string[]): PlanningOptions {
  const { values } = parseArgs({ args, options: FLAGS });
  return {
    ...serverSettings(values),
    help: values.help,
    scale: positiveNumber('--scale', values.scale),
    seed: wholeNumber('--seed', values.seed, 0),
    runs: wholeNumber('--runs', values.runs, 1),
  };
}
