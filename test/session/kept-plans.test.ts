/** A statement that is sent again reuses its tree, its binding and its plan. No answer may show it. */
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { errorOf, rowsOf, useServer } from '../support/server.ts';

const server = useServer();

it.each([
  'SELECT now()',
  "SELECT 'now'::timestamptz",
  'SELECT max(now()) FROM generate_series(1, 5000)',
])('reads the clock at each run of %s', async (sql) => {
  const client = await server.connect();
  const times = new Set();
  for (let run = 0; run < 4; run++) {
    times.add(String(await rowsOf(client, sql)));
    await sleep(2);
  }
  expect(times.size).toBe(4);
});

it.each([10, 5000])('takes new parameters over %i rows', async (count) => {
  const client = await server.connect();
  await client.query(`CREATE TABLE t${count} AS SELECT n FROM generate_series(1, ${count}) AS n`);
  const sql = `SELECT count(*) FROM t${count} WHERE n <= $1`;
  for (const bound of [3, 3, 5, null, 5, 0, 7]) {
    expect(await rowsOf(client, sql, [bound])).toEqual([String(bound ?? 0)]);
  }
});

it("reads literals and names by each session's own settings", async () => {
  const [first, second] = [await server.connect(), await server.connect()];
  await first.query(`CREATE SCHEMA a; CREATE TABLE a.place AS SELECT 'a' AS name;
    CREATE SCHEMA b; CREATE TABLE b.place AS SELECT 'b' AS name; SET search_path = a`);
  await second.query("SET search_path = b; SET DateStyle = 'ISO, DMY'");
  for (let run = 0; run < 3; run++) {
    expect(await rowsOf(first, "SELECT name, '1/2/2000'::date FROM place")).toEqual([
      'a|2000-01-02',
    ]);
    expect(await rowsOf(second, "SELECT name, '1/2/2000'::date FROM place")).toEqual([
      'b|2000-02-01',
    ]);
  }
});

it('sees new rows and new definitions', async () => {
  const client = await server.connect();
  const sql = 'SELECT * FROM changing';
  await client.query('CREATE TABLE changing (a int)');
  expect(await rowsOf(client, sql)).toEqual([]);
  await client.query('INSERT INTO changing VALUES (1)');
  expect(await rowsOf(client, sql)).toEqual(['1']);
  await client.query('DROP TABLE changing');
  expect((await errorOf(client, sql)).code).toBe('42P01');
  await client.query("CREATE TABLE changing AS SELECT 'x' AS b, 2 AS c");
  expect(await rowsOf(client, sql)).toEqual(['x|2']);
});

it("doesn't show one session the temporary table of another", async () => {
  const [first, second] = [await server.connect(), await server.connect()];
  await first.query("CREATE TABLE hidden AS SELECT 'common' AS name");
  await first.query("CREATE TEMPORARY TABLE hidden AS SELECT 'own' AS name");
  for (let run = 0; run < 2; run++) {
    expect(await rowsOf(first, 'SELECT name FROM hidden')).toEqual(['own']);
    expect(await rowsOf(second, 'SELECT name FROM hidden')).toEqual(['common']);
  }
});
