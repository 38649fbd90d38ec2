// What the command lines of all the suites share.
import { availableParallelism, tmpdir } from 'node:os';

export const SERVER_USAGE = `  --threads N          Midas's workers (default: the cores available)
  --data DIR           Make Midas's data directory in DIR (default: the temporary folder)
  --memory             Run Midas with no data directory
  --memory-limit SIZE  Midas's memory limit, such as 128MB (default: Midas's own)
  --costs FILE         Plan with the costs that \`midas calibrate\` wrote there`;

export const SERVER_FLAGS = {
  threads: { type: 'string', default: String(availableParallelism()) },
  data: { type: 'string' },
  memory: { type: 'boolean', default: false },
  'memory-limit': { type: 'string' },
  costs: { type: 'string' },
} as const;

/** How Midas is started. */
export interface ServerSettings {
  readonly threads: number;
  /** Each server gets a new data directory in it. Without one, data stays in memory. */
  readonly dataParent?: string;
  readonly memoryLimit?: string;
  readonly costs?: string;
}

interface ServerValues {
  readonly threads: string;
  readonly data?: string;
  readonly memory: boolean;
  readonly 'memory-limit'?: string;
  readonly costs?: string;
}

export function serverSettings(values: ServerValues): ServerSettings {
  if (values.memory && values.data !== undefined) {
    throw new Error("--data and --memory can't be used together");
  }
  return {
    threads: wholeNumber('--threads', values.threads, 1),
    dataParent: values.memory ? undefined : (values.data ?? tmpdir()),
    memoryLimit: values['memory-limit'],
    costs: values.costs,
  };
}

export function positiveNumber(flag: string, text: string, most = Infinity): number {
  const value = Number(text);
  if (Number.isFinite(value) && value > 0 && value <= most) return value;
  const limit = most === Infinity ? '' : ` and up to ${most}`;
  throw new Error(`${flag} must be a number above 0${limit}, not "${text}"`);
}

export function wholeNumber(flag: string, text: string, least: number): number {
  const value = Number(text);
  if (/^\d+$/.test(text) && Number.isSafeInteger(value) && value >= least) return value;
  throw new Error(`${flag} must be a whole number, ${least} or more, not "${text}"`);
}
