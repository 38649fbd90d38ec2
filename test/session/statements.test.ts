import { expect, test } from 'vitest';
import { allSettings } from '../../src/settings/registry.ts';
import { errorOf, rowsOf, useServer } from '../support/server.ts';

const server = useServer();

test("a named statement follows another connection's changes, but not to a new type", async () => {
  const [client, other] = [await server.connect(), await server.connect()];
  const run = () => client.query({ name: 's', text: 'SELECT a FROM t' });
  await other.query('CREATE TABLE t AS SELECT 1 AS a');
  expect((await run()).rows).toEqual([{ a: 1 }]);
  await other.query('DROP TABLE t; CREATE TABLE t AS SELECT 0 AS b, 2 AS a');
  expect((await run()).rows).toEqual([{ a: 2 }]);
  await other.query("DROP TABLE t; CREATE TABLE t AS SELECT 'x' AS a");
  await expect(run()).rejects.toMatchObject({ code: '0A000', routine: 'RevalidateCachedQuery' });
});

test('EXPLAIN gives lines of text, or one value of type json', async () => {
  const client = await server.connect();
  const lines = await rowsOf(client, 'EXPLAIN ANALYZE SELECT * FROM generate_series(1, 7)');
  expect(lines.join('\n')).toMatch(/actual time=\S+ rows=7 [^]*Execution Time/);
  const { rows } = await client.query('EXPLAIN (ANALYZE, FORMAT JSON) SELECT $1::int', [1]);
  expect(rows[0]['QUERY PLAN'][0].Plan['Actual Rows']).toBe(1);
});

test('max_parallel_workers_per_gather = 0 outweighs midas.force_parallel', async () => {
  const client = await server.connect({ options: '-c midas.force_parallel=on' });
  await client.query('CREATE TABLE numbers AS SELECT n FROM generate_series(1, 1000) n');
  const plan = async () => String(await rowsOf(client, 'EXPLAIN SELECT sum(n) FROM numbers'));
  expect(await plan()).toContain('Workers Planned: 2');
  await client.query('SET max_parallel_workers_per_gather = 0');
  expect(await plan()).not.toContain('Workers Planned');
});

test('SHOW ALL lists every setting', async () => {
  const rows = await rowsOf(await server.connect(), 'SHOW ALL');
  expect(rows).toHaveLength(allSettings.length);
  expect(rows).toContainEqual(expect.stringMatching(/^midas\.cost_model\|quasi_parallel\|/));
});

test.each([
  ['SET standard_conforming_strings = off', '0A000'],
  ['SET client_encoding = latin1', '0A000'],
  ["SET lc_time = 'de_DE'", '0A000'],
  ['SET midas.kernel = off', '42704'],
  ['SET midas.topaz_phases = 5', '22023'],
  ['SET midas.cost_model = cheap', '22023'],
])('%s is refused', async (text, code) => {
  expect((await errorOf(await server.connect(), text)).code).toBe(code);
});
