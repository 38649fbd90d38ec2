// Runs PostgreSQL's own pgbench, and reads what it prints.
import { execFile } from 'node:child_process';
import { median } from '../statistics.ts';

export interface Workload {
  readonly script: string;
  readonly clients: number;
  readonly seconds: number;
  readonly protocol: string;
}

export interface Throughput {
  readonly transactions: number;
  readonly perSecond: number;
  /** The median second of the run's last third over that of its first. Under 1, it slowed down. */
  readonly trend: number;
}

function pgbench(url: string, flags: readonly string[]): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { env: { ...process.env, LC_ALL: 'C' } };
    const child = execFile('pgbench', [...flags, url], options, (error, output, progress) => {
      process.off('exit', kill);
      if (!error) return resolve(progress + output);
      const reason = error.code === 'ENOENT' ? 'it is not on the PATH' : progress.trim();
      reject(new Error(`pgbench failed: ${reason}`));
    });
    const kill = () => child.kill();
    process.once('exit', kill);
  });
}

export async function initialize(url: string, scale: number): Promise<void> {
  await pgbench(url, ['--initialize', '--quiet', `--scale=${scale}`]);
}

/** It leaves the history as it is, so that the balances can be checked against it. */
export async function runWorkload(url: string, workload: Workload): Promise<Throughput> {
  const { script, clients, seconds, protocol } = workload;
  const flags = [`--builtin=${script}`, `--client=${clients}`, `--protocol=${protocol}`];
  return readThroughput(
    await pgbench(url, [...flags, `--time=${seconds}`, '--progress=1', '--no-vacuum']),
  );
}

export function readThroughput(output: string): Throughput {
  const failed = Number(/^number of failed transactions: (\d+)/m.exec(output)?.[1] ?? 0);
  if (failed > 0) throw new Error(`${failed} transactions failed`);
  const transactions = /^number of transactions actually processed: (\d+)/m.exec(output);
  const perSecond = /^tps = ([\d.]+)/m.exec(output);
  if (!transactions || !perSecond) throw new Error(`pgbench printed no result: ${output}`);
  const seconds = [...output.matchAll(/^progress: \S+ s, ([\d.]+) tps/gm)].map(([, rate]) =>
    Number(rate),
  );
  const third = Math.ceil(seconds.length / 3);
  return {
    transactions: Number(transactions[1]),
    perSecond: Number(perSecond[1]),
    trend: median(seconds.slice(-third)) / median(seconds.slice(0, third)),
  };
}
