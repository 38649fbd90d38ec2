import { beforeAll, expect, test } from 'vitest';
import { connect, errorOf, rowsOf, useServer } from '../support/server.ts';

const server = useServer();
const QUERY = `SELECT k, count(*) FROM big WHERE EXISTS (SELECT FROM small WHERE small.k = big.k)
               AND note LIKE '%1%' GROUP BY k`;

beforeAll(async () => {
  const client = await connect(server.url);
  await client.query(`
    CREATE TABLE big AS SELECT n % 100 AS k, n::text AS note FROM generate_series(1, 200000) n;
    CREATE TABLE small AS SELECT k FROM generate_series(1, 80) k`);
  await client.end();
});

async function phasesOf(client, options = '') {
  const [json] = await rowsOf(client, `EXPLAIN (PHASES, FORMAT JSON ${options}) ${QUERY}`);
  return JSON.parse(json)[0];
}

test('each stage has its plan, and the last is the one that runs', async () => {
  const client = await server.connect();
  const { Plan, Phases } = await phasesOf(client);
  expect(Phases.map(({ Phase }) => Phase.split(':')[0])).toEqual([
    'Binder',
    'Rewrite',
    'Model-M',
    ...[1, 2, 3, 4].map((phase) => `TOPAZ ${phase}`),
  ]);
  const [bound, rewritten, sequential] = Phases.map((phase) => JSON.stringify(phase));
  expect(bound).toContain('SubPlan');
  expect(rewritten).toMatch(/decorrelate.*Semi Join/);
  expect(sequential).toContain('Hash Join');
  expect(sequential).not.toContain('Gather');
  expect(JSON.stringify(Plan)).toContain('Gather');
  expect(Phases.findLast((phase) => phase.Plan).Plan).toEqual(Plan);
});

test('predictions fall from phase to phase, and with more workers', async () => {
  const client = await server.connect();
  const timesOf = ({ Phases }) => Phases.slice(2).map((phase) => phase['Predicted Last Row']);
  const times = timesOf(await phasesOf(client));
  expect(times).toEqual(times.toSorted((first, second) => second - first));
  expect(times.at(-1)).toBeLessThan(times[0]);
  expect(timesOf(await phasesOf(client, ', WORKERS 16')).at(-1)).toBeLessThan(times.at(-1));
  expect(new Set(timesOf(await phasesOf(client, ', WORKERS 1'))).size).toBe(1);
});

test('the text stops where midas.topaz_phases does, and ends with the run', async () => {
  const client = await server.connect();
  await client.query('SET midas.topaz_phases = 1');
  const sql = 'SELECT k + 1 AS next FROM small WHERE k = 1 + 1';
  const lines = await rowsOf(
    client,
    `EXPLAIN (PHASES, ANALYZE, COSTS OFF, TIMING OFF, SUMMARY OFF) ${sql}`,
  );
  expect(lines.filter((line) => !line.startsWith('Rules: '))).toEqual([
    '== Binder ==',
    'Project',
    '  Output: next := (small.k + 1)',
    '  ->  Filter',
    '        Condition: (small.k = (1 + 1))',
    '        ->  Scan on small',
    '              Columns: k',
    '',
    '== Rewrite ==',
    'Project',
    '  Output: next := (small.k + 1)',
    '  ->  Filter',
    '        Condition: (small.k = 2)',
    '        ->  Scan on small',
    '              Columns: k',
    '',
    '== Model-M ==',
    'Seq Scan on small',
    '  Filter: (k = 2)',
    '',
    '== TOPAZ 1: inter-operator parallelism ==',
    '(unchanged)',
    '',
    '== Execution ==',
    'Seq Scan on small (actual rows=1 loops=1)',
    '  Filter: (k = 2)',
  ]);
});

test.each([
  'WITH RECURSIVE r (n) AS (SELECT 1 UNION SELECT n + 1 FROM r WHERE n < 5) SELECT * FROM r',
  'WITH s AS MATERIALIZED (SELECT k FROM small) SELECT * FROM s UNION ALL SELECT * FROM s LIMIT 3',
  'SELECT DISTINCT ON (k) rank() OVER (ORDER BY k), generate_series(1, 2) FROM small',
  'SELECT k IN (SELECT 1), count(*) FROM small GROUP BY ROLLUP (k)',
])('every format shows the stages of %s', async (sql) => {
  const client = await server.connect();
  for (const format of ['TEXT', 'JSON', 'HTML']) {
    const rows = await rowsOf(client, `EXPLAIN (PHASES, ANALYZE, FORMAT ${format}) ${sql}`);
    expect(rows.join('\n')).toContain('TOPAZ 4');
    expect(rows.join('\n')).not.toMatch(/undefined|NaN/);
  }
});

test.each([
  ['(WORKERS 0) SELECT 1', '22023'],
  ['(WORKERS many) SELECT 1', '22023'],
  ['(WORKERS) SELECT 1', '42601'],
  ['(WORKERS 4, ANALYZE) SELECT 1', '22023'],
  ['(PHASES) DELETE FROM small', '0A000'],
])('EXPLAIN %s is refused', async (rest, code) => {
  expect(await errorOf(await server.connect(), `EXPLAIN ${rest}`)).toMatchObject({ code });
});
