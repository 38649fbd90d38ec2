/** What queries do to each other on a real server. */
import { createConnection } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { serialize } from 'pg-protocol';
import { beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { SqlError } from '../../src/errors/sql-error.ts';
import { WorkerLane } from '../../src/qec/lane.ts';
import { connect, errorOf, rowsOf, useServer } from '../support/server.ts';
import {
  deal,
  distinct,
  exchange,
  hashJoin,
  queryOf,
  readAll,
  sort,
  useEngine,
  values,
} from './support/hand-plans.ts';

const server = useServer({ memoryLimit: '64MB' });
const engine = useEngine(1, join(tmpdir(), 'midas-no-such-folder'));
const PARALLEL = { options: '-c midas.force_parallel=on' };

const ENDLESS = 'SELECT count(*) FROM numbers a, numbers b WHERE a.n + b.n = 7';
/** It needs over half of the memory. */
const HUNGRY = `SELECT a.n FROM numbers a, generate_series(1, 8) copy ORDER BY a.n, copy OFFSET 799999`;
const SEQUENTIAL = { options: '-c max_parallel_workers_per_gather=0' };

beforeAll(async () => {
  const client = await connect(server.url);
  await client.query('CREATE TABLE numbers AS SELECT n FROM generate_series(1, 100000) AS n');
  await client.end();
});

/** Gives the function that cancels it. */
async function startEndless() {
  const client = await server.connect(PARALLEL);
  const failure = errorOf(client, ENDLESS);
  return async () => {
    const request = serialize.cancel(client.processID, client.secretKey);
    createConnection(client.port, client.host).end(request);
    expect((await failure).code).toBe('57014');
  };
}

it('gives one prepared plan every worker when idle, and one under load', async () => {
  const client = await server.connect(PARALLEL);
  await client.query('PREPARE report AS SELECT max(md5(n::text)) FROM numbers WHERE n % 4 = 0');
  async function workers() {
    const plan = (await rowsOf(client, 'EXPLAIN (ANALYZE) EXECUTE report')).join();
    return /Workers Planned: (\d+).*Workers Launched: (\d+)/.exec(plan).slice(1).map(Number);
  }
  expect(await workers()).toEqual([2, 2]);
  const cancels = [await startEndless(), await startEndless()];
  await expect.poll(workers, { timeout: 30_000 }).toEqual([2, 1]);
  for (const cancel of cancels) await cancel();
  expect(await workers()).toEqual([2, 2]);
});

it('runs queries in turn that would run out of memory together', async () => {
  const clients = await Promise.all([1, 2, 3].map(() => server.connect(SEQUENTIAL)));
  const answers = await Promise.all(clients.map((client) => rowsOf(client, HUNGRY)));
  expect(answers).toEqual(clients.map(() => ['100000']));
});

it('lets a query be cancelled while it waits for memory, and lets small ones pass', async () => {
  function sortExpecting(rows) {
    const input = values([[2], [1]]);
    input.estimate.rows = rows;
    const plan = sort(input);
    plan.estimate.totalCost = 0;
    return engine.start(queryOf(plan));
  }
  const [holder, cancelled, waiter, small] = [1e6, 1e6, 1e6, 2].map(sortExpecting);
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  onTestFinished(() => void vi.useRealTimers());
  await holder.next();
  const order = [];
  const [failure, rows] = [cancelled, waiter].map((run, at) =>
    readAll(run).finally(() => order.push(['cancelled', 'waiter'][at])),
  );
  expect(await readAll(small)).toEqual([1, 2]);
  cancelled.cancel(new SqlError('queryCanceled', 'cancelled'));
  await expect(failure).rejects.toThrow('cancelled');
  expect(order).toEqual(['cancelled']);
  await holder.close();
  expect(await rows).toEqual([1, 2]);
  expect(engine.budget.usedBytes).toBe(0);
});

it('cuts the step of a long query short for a short one', async () => {
  const ones = () => values(Array.from({ length: 2000 }, () => [1]));
  const endless = distinct(hashJoin(hashJoin(hashJoin(ones(), ones()), ones()), ones()));
  endless.estimate.totalCost = 1e9;
  const steps = vi.spyOn(WorkerLane.prototype, 'step');
  const long = engine.start(queryOf(endless));
  void long.next();
  onTestFinished(async () => {
    steps.mockRestore();
    await long.close();
  });
  async function runShort() {
    const short = exchange(sort(values([[2], [1]])), 1, { kind: 'gather' });
    expect(await readAll(engine.start(queryOf(short)))).toEqual([1, 2]);
    return steps.mock.settledResults.some(({ value }) => value?.isRecalled);
  }
  await expect.poll(runShort, { timeout: 30_000 }).toBe(true);
});

it('fails only the statement whose rows have nowhere to spill', async () => {
  const rows = Array.from({ length: 400 }, (_, key) => [key, Number(key < 399)]);
  const planWith = (flow) =>
    queryOf(exchange(deal(values(rows), 1, 1, flow), 2, { kind: 'gather', inTurn: true }));
  await expect(engine.run(planWith('writeout'))).rejects.toThrow(/could not create temporary file/);
  expect(engine.budget.usedBytes).toBe(0);
  expect(await engine.run(planWith('nobuf'))).toHaveLength(400);
});

it('does not make a session wait for its own open cursor', async () => {
  const client = await server.connect(SEQUENTIAL);
  const overestimated = `SELECT a.n FROM numbers a, generate_series(1, 100) copy
    WHERE a.n * copy / 2 < 1 ORDER BY 1`;
  await client.query(`BEGIN; DECLARE held CURSOR FOR ${overestimated}; FETCH held`);
  expect(await rowsOf(client, HUNGRY)).toEqual(['100000']);
});
