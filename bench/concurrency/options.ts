import { parseArgs } from 'node:util';
import {
  positiveNumber,
  SERVER_FLAGS,
  SERVER_USAGE,
  type ServerSettings,
  serverSettings,
  wholeNumber,
} from '../flags.ts';

export const CONCURRENCY_USAGE = `Usage: npm run bench -- concurrency [flags]

Repeats TPC-H's Q9 on one connection and on several, while another one looks up keys.
It fails if an answer is wrong or a target is missed.

  --scale N            TPC-H's scale factor (default 1)
  --connections N      The connections that repeat Q9 (default 6)
  --seconds N          Length of each run (default 5)
  --rounds N           Runs of each kind, which take turns (default 3)
${SERVER_USAGE}
  --help               Print this text`;

export interface ConcurrencyOptions extends ServerSettings {
  readonly help: boolean;
  readonly scale: number;
  readonly connections: number;
  readonly seconds: number;
  readonly rounds: number;
}

export function parseConcurrencyOptions(args: string[]): ConcurrencyOptions {
  const { values } = parseArgs({
    args,
    options: {
      ...SERVER_FLAGS,
      help: { type: 'boolean', default: false },
      scale: { type: 'string', default: '1' },
      connections: { type: 'string', default: '6' },
      seconds: { type: 'string', default: '5' },
      rounds: { type: 'string', default: '3' },
    },
  });
  return {
    ...serverSettings(values),
    help: values.help,
    scale: positiveNumber('--scale', values.scale),
    connections: wholeNumber('--connections', values.connections, 2),
    seconds: positiveNumber('--seconds', values.seconds),
    rounds: wholeNumber('--rounds', values.rounds, 1),
  };
}
