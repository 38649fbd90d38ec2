import type { Engine } from '../engines/engine.ts';
import { runWorkload, type Throughput, type Workload } from './program.ts';

const TOTALS = `SELECT
  (SELECT count(*) FROM pgbench_history),
  (SELECT coalesce(sum(delta), 0) FROM pgbench_history),
  (SELECT sum(abalance) FROM pgbench_accounts),
  (SELECT sum(tbalance) FROM pgbench_tellers),
  (SELECT sum(bbalance) FROM pgbench_branches)`;

/** What is wrong with a run that changed `TOTALS` by so much, if anything is. */
export function findImbalance(
  script: string,
  transactions: number,
  changes: readonly number[],
): string | undefined {
  const [, moved] = changes;
  const expected =
    script === 'select-only'
      ? [0, 0, 0, 0, 0]
      : [transactions, moved, moved, ...(script === 'tpcb-like' ? [moved, moved] : [0, 0])];
  if (changes.join() === expected.join()) return undefined;
  const names = 'history rows, history, accounts, tellers and branches';
  return `the ${names} changed by ${changes.join(', ')}, not ${expected.join(', ')}`;
}

/** One server's copy of pgbench's tables. */
export class Bank {
  constructor(
    readonly engine: Engine,
    readonly url: string,
  ) {}

  /** Fails if a transaction does, or if the books don't balance afterwards. */
  async measure(workload: Workload): Promise<Throughput> {
    const before = await this.totals();
    const throughput = await runWorkload(this.url, workload);
    const changes = (await this.totals()).map((total, index) => total - before[index]);
    const imbalance = findImbalance(workload.script, throughput.transactions, changes);
    if (imbalance) throw new Error(`${this.engine.name}: ${imbalance}`);
    return throughput;
  }

  private async totals(): Promise<number[]> {
    return (await this.engine.run(TOTALS)).answer.rows[0].map(Number);
  }
}
