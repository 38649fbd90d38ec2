import { setTimeout as sleep } from 'node:timers/promises';
import { findDifference, referenceAnswer } from './answers.ts';
import type { Answer, Engine, Execution } from './engines/engine.ts';
import { median } from './statistics.ts';
import { queryText, type Query, type Table } from './suite.ts';

const LATENCY_WINDOW_MILLISECONDS = 3000;
const PROBE_PAUSE_MILLISECONDS = 5;

/** The engines of one comparison. */
export interface Lineup {
  readonly subject: Engine;
  /** What the subject's times are divided by, and its answers checked against. */
  readonly peer: Engine;
  /** The subject again, with one worker. */
  readonly oneWorker?: Engine;
}

/** In milliseconds. The first run is also the warm-up, so the median leaves it out. */
export interface Timing {
  readonly first: number;
  readonly median: number;
}

export interface QueryTimings {
  readonly name: string;
  readonly subject: Timing;
  readonly peer: Timing;
  readonly oneWorker?: Timing;
}

/** In milliseconds. */
export interface Latency {
  readonly median: number;
  readonly worst: number;
  readonly probes: number;
}

export function enginesOf({ subject, peer, oneWorker }: Lineup): Engine[] {
  return oneWorker ? [subject, peer, oneWorker] : [subject, peer];
}

/** Gives the milliseconds that loading took. */
export async function measureLoad(engine: Engine, tables: readonly Table[]): Promise<number> {
  const start = performance.now();
  for (const table of tables) await engine.load(table);
  return performance.now() - start;
}

export async function measureStatements(
  engine: Engine,
  statements: readonly string[],
): Promise<number> {
  const start = performance.now();
  for (const statement of statements) await engine.run(statement);
  return performance.now() - start;
}

/** Fails if any engine fails, or gives a wrong answer in any run. */
export async function measureQuery(
  lineup: Lineup,
  query: Query,
  runs: number,
): Promise<QueryTimings> {
  const series = enginesOf(lineup).map((engine) => new Series(engine, query));
  // Engines take turns, so that a slow spell of the machine falls on all of them.
  for (let run = 0; run <= runs; run++) {
    for (const each of series) await each.runOnce();
  }
  // Asked last, since it would warm the peer up before its first run.
  const expected = await referenceAnswer(lineup.peer, query);
  for (const each of series) each.check(expected);
  const [subject, peer, oneWorker] = series.map((each) => each.timing());
  return { name: query.name, subject, peer, oneWorker };
}

/** One engine's runs of one query. */
class Series {
  private readonly executions: Execution[] = [];

  constructor(
    private readonly engine: Engine,
    private readonly query: Query,
  ) {}

  async runOnce(): Promise<void> {
    try {
      this.executions.push(await this.engine.run(queryText(this.query)));
    } catch (cause) {
      throw new Error(`${this.engine.name} failed with ${String(cause)}`, { cause });
    }
  }

  check(expected: Answer): void {
    for (const [run, { answer }] of this.executions.entries()) {
      const difference = findDifference(this.query, expected, answer);
      if (difference) throw new Error(`${this.engine.name}: answer ${run + 1} ${difference}`);
    }
  }

  timing(): Timing {
    const [first, ...warm] = this.executions.map(({ milliseconds }) => milliseconds);
    return { first, median: median(warm) };
  }
}

/** Times `SELECT 1` on `probe` while `busy`, another connection to its server, repeats a query. */
export async function measureLatency(busy: Engine, query: Query, probe: Engine): Promise<Latency> {
  const deadline = performance.now() + LATENCY_WINDOW_MILLISECONDS;
  const latencies: number[] = [];
  let isBusy = true;
  const keepBusy = async () => {
    while (performance.now() < deadline) await busy.run(queryText(query));
  };
  const keepProbing = async () => {
    while (isBusy) {
      latencies.push((await probe.run('SELECT 1')).milliseconds);
      await sleep(PROBE_PAUSE_MILLISECONDS);
    }
  };
  await Promise.all([keepBusy().finally(() => (isBusy = false)), keepProbing()]);
  return { median: median(latencies), worst: Math.max(...latencies), probes: latencies.length };
}
