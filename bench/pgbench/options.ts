import { parseArgs } from 'node:util';
import {
  SERVER_FLAGS,
  SERVER_USAGE,
  type ServerSettings,
  serverSettings,
  wholeNumber,
} from '../flags.ts';

export const PGBENCH_USAGE = `Usage: npm run bench -- pgbench [flags]

Runs pgbench's select-only and TPC-B scripts on Midas, and on PostgreSQL to compare.

  --postgres URL       A PostgreSQL server, where a database is made and dropped again
  --scale N            Scale factor; 1 is 100,000 accounts (default 10)
  --seconds N          Length of each run (default 10)
  --clients LIST       Numbers of clients (default 1,8)
  --scripts LIST       Built-in scripts (default select-only,tpcb-like)
  --protocol NAME      simple, extended or prepared (default simple)
${SERVER_USAGE}
  --help               Print this text`;

const SCRIPTS = ['select-only', 'tpcb-like', 'simple-update'] as const;
const PROTOCOLS = ['simple', 'extended', 'prepared'] as const;

export interface PgbenchOptions extends ServerSettings {
  readonly help: boolean;
  readonly postgresUrl?: string;
  readonly scale: number;
  readonly seconds: number;
  readonly clientCounts: readonly number[];
  readonly scripts: readonly (typeof SCRIPTS)[number][];
  readonly protocol: (typeof PROTOCOLS)[number];
}

export function parsePgbenchOptions(args: string[]): PgbenchOptions {
  const { values } = parseArgs({
    args,
    options: {
      ...SERVER_FLAGS,
      help: { type: 'boolean', default: false },
      postgres: { type: 'string' },
      scale: { type: 'string', default: '10' },
      seconds: { type: 'string', default: '10' },
      clients: { type: 'string', default: '1,8' },
      scripts: { type: 'string', default: 'select-only,tpcb-like' },
      protocol: { type: 'string', default: 'simple' },
    },
  });
  if (values.postgres !== undefined && !URL.canParse(values.postgres)) {
    throw new Error('--postgres must be a URL, such as postgres://user@localhost/postgres');
  }
  return {
    ...serverSettings(values),
    help: values.help,
    postgresUrl: values.postgres,
    scale: wholeNumber('--scale', values.scale, 1),
    seconds: wholeNumber('--seconds', values.seconds, 1),
    clientCounts: values.clients.split(',').map((count) => wholeNumber('--clients', count, 1)),
    scripts: values.scripts.split(',').map((name) => oneOf('--scripts', name, SCRIPTS)),
    protocol: oneOf('--protocol', values.protocol, PROTOCOLS),
  };
}

function oneOf<Name extends string>(flag: string, text: string, names: readonly Name[]): Name {
  const name = names.find((each) => each === text);
  if (name !== undefined) return name;
  throw new Error(`${flag} names "${text}", which is not one of ${names.join(', ')}`);
}
