import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Engine, Row } from '../engines/engine.ts';

export interface CheckedQuery {
  readonly sql: string;
  readonly rows: readonly Row[];
}

/** A connection that sends its queries in a ring, with a pause after each. */
export interface Probe {
  readonly engine: Engine;
  readonly queries: readonly CheckedQuery[];
  readonly pauseMilliseconds: number;
}

/** Some connections that repeat a heavy query, and what was measured over all their runs. */
export class Load {
  /** In milliseconds, as are the others. */
  readonly heavyTimes: number[] = [];
  readonly probeTimes: number[][];
  private elapsed = 0;

  constructor(
    readonly engines: readonly Engine[],
    private readonly heavy: CheckedQuery,
    private readonly probes: readonly Probe[],
  ) {
    this.probeTimes = probes.map(() => []);
  }

  get perSecond(): number {
    return (1000 * this.heavyTimes.length) / this.elapsed;
  }

  /** It lasts until the last query that began in time has ended. */
  async run(seconds: number): Promise<void> {
    const start = performance.now();
    let isBusy = true;
    const repeat = async (engine: Engine) => {
      do this.heavyTimes.push(await timeChecked(engine, this.heavy));
      while (performance.now() < start + 1000 * seconds);
    };
    const busy = Promise.all(this.engines.map(repeat)).finally(() => {
      this.elapsed += performance.now() - start;
      isBusy = false;
    });
    const probing = this.probes.map(async ({ engine, queries, pauseMilliseconds }, index) => {
      const times = this.probeTimes[index];
      while (isBusy) {
        times.push(await timeChecked(engine, queries[times.length % queries.length]));
        await sleep(pauseMilliseconds);
      }
    });
    await Promise.all([busy, ...probing]);
  }
}

async function timeChecked(engine: Engine, { sql, rows }: CheckedQuery): Promise<number> {
  const { answer, milliseconds } = await engine.run(sql);
  if (isDeepStrictEqual(answer.rows, rows)) return milliseconds;
  throw new Error(`this query gave another answer under load: ${sql}`);
}
