import { parseArgs } from 'node:util';
import type { ServerOptions } from './public-types.ts';

const DEFAULT_DATA = './midas-data';

export const USAGE = `Usage: midas [options]
       midas calibrate [--workers N] [--rows N] [--output FILE]

Starts a database server that speaks PostgreSQL's protocol, and prints its URL.

  --port N             Port to listen on; 0 takes a free one (default 5432)
  --host H             Address to listen on (default 127.0.0.1)
  --data DIR           Where data is kept (default ${DEFAULT_DATA})
  --memory             Keep data in memory only: it is gone when the server stops
  --workers N          Size of the worker pool (default: the cores available)
  --memory-limit SIZE  Memory for cached tables and queries together, such as 512MB
  --tls-cert FILE      Offer TLS with this PEM certificate
  --tls-key FILE       and this key
  --costs FILE         Plan with the costs that \`midas calibrate\` measured
  -h, --help           Print this text
  -V, --version        Print the version

MIDAS_PASSWORD sets the password of the user postgres. Without it, clients are
trusted, and the server listens only on a loopback address.

\`midas calibrate\` times some queries on tables of its own, in memory, and prints
what each kind of work costs on this machine. The machine should be idle.`;

const FLAGS = {
  port: { type: 'string' },
  host: { type: 'string' },
  data: { type: 'string' },
  memory: { type: 'boolean' },
  workers: { type: 'string' },
  'memory-limit': { type: 'string' },
  'tls-cert': { type: 'string' },
  'tls-key': { type: 'string' },
  costs: { type: 'string' },
  demo: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'V' },
} as const;

const CALIBRATION_FLAGS = {
  workers: FLAGS.workers,
  rows: { type: 'string' },
  output: { type: 'string' },
  help: FLAGS.help,
} as const;

export type Invocation =
  | { readonly action: 'help' | 'version' }
  | { readonly action: 'serve'; readonly options: ServerOptions; readonly costs?: string }
  | {
      readonly action: 'calibrate';
      readonly workers?: number;
      readonly rows?: number;
      readonly output?: string;
    };

export function readFlags(args: string[]): Invocation {
  if (args[0] === 'calibrate') return readCalibrationFlags(args.slice(1));
  const { values } = parseArgs({ args, options: FLAGS });
  if (values.help) return { action: 'help' };
  if (values.version) return { action: 'version' };
  if (values.demo) throw new Error('--demo is not supported: this version has no sample data');
  if (values.memory && values.data !== undefined) {
    throw new Error("--data and --memory can't be used together");
  }
  const options = {
    port: digitsOf(values.port),
    host: values.host,
    data: values.memory ? undefined : (values.data ?? DEFAULT_DATA),
    workers: digitsOf(values.workers),
    memoryLimit: values['memory-limit'],
    tlsCert: values['tls-cert'],
    tlsKey: values['tls-key'],
  };
  return { action: 'serve', options, costs: values.costs };
}

function readCalibrationFlags(args: string[]): Invocation {
  const { help, workers, rows, output } = parseArgs({ args, options: CALIBRATION_FLAGS }).values;
  if (help) return { action: 'help' };
  return { action: 'calibrate', workers: digitsOf(workers), rows: digitsOf(rows), output };
}

/** NaN for anything but digits, which the check of the options then refuses. */
function digitsOf(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  return /^\d+$/.test(text) ? Number(text) : NaN;
}
