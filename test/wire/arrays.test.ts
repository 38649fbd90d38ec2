import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { connect, rowsOf, startTestServer, useServer } from '../support/server.ts';

const server = useServer();

test("a driver's arrays go in as parameters and come back as arrays", async () => {
  const client = await server.connect();
  const values = [
    [
      [1, null],
      [3, 4],
    ],
    ['a "b"', '', 'NULL', '\\'],
    [],
  ];
  const text = 'SELECT $1::int[], $2::text[], $3::bool[]';
  const { rows } = await client.query({ text, values, rowMode: 'array' });
  expect(rows).toEqual([values]);
});

test('a parameter in binary form is read as the array that its use asks for', async () => {
  const client = await server.connect();
  const bytes = Buffer.from(new Int32Array([1, 0, 23, 2, 1, 4, 5, 4, 6]).buffer).swap32();
  expect(await rowsOf(client, 'SELECT 6 = ANY ($1), $1', [bytes])).toEqual(['t|{5,6}']);
});

test('a prepared ANY gives each run its own rows, and looks them up in an index', async () => {
  const client = await server.connect();
  await client.query('CREATE TABLE items (id bigint PRIMARY KEY)');
  await client.query('INSERT INTO items SELECT generate_series(1, 50000)');
  const text = 'SELECT count(*)::int FROM items WHERE id = ANY ($1)';
  const counts = [];
  for (const ids of [[1, 2], [3], [], null, [4, null, 4, 0], [1, 2]]) {
    counts.push((await client.query({ name: 'pick', text, values: [ids] })).rows[0].count);
  }
  expect(counts).toEqual([2, 1, 0, 0, 1, 2]);
  expect((await rowsOf(client, `EXPLAIN ${text}`, [[1, 2]])).join()).toContain('items_pkey');
});

test('plans show the syntax of arrays', async () => {
  const client = await server.connect();
  await client.query('CREATE TABLE lists (a int[], n int)');
  const query = 'SELECT FROM lists WHERE a[n] < ALL (a[2:] || ARRAY[n, 1])';
  expect((await rowsOf(client, `EXPLAIN ${query}`)).join()).toContain(
    '(a[n] < ALL ((a[2:] || ARRAY[n, 1])))',
  );
});

test("a subquery over an array's elements doesn't group them by that array", async () => {
  const client = await server.connect();
  await client.query('CREATE TABLE bags AS SELECT ARRAY[n] AS a FROM generate_series(1, 500) n');
  const plan = await rowsOf(client, 'EXPLAIN SELECT (SELECT max(x) FROM unnest(a) x) FROM bags');
  expect(plan.join()).not.toContain('Group Key');
});

test('arrays in row groups, in an index and in the log are there after a restart', async () => {
  const data = await mkdtemp(join(tmpdir(), 'midas-arrays-'));
  onTestFinished(() => rm(data, { recursive: true }));
  async function withClient(use) {
    const running = await startTestServer({ data });
    const client = await connect(running.url);
    try {
      return await use(client);
    } finally {
      await client.end();
      await running.close();
    }
  }
  await withClient(async (client) => {
    await client.query('CREATE TABLE kept (a int[] UNIQUE, b numeric(3, 1)[])');
    await client.query(
      'INSERT INTO kept SELECT ARRAY[n], ARRAY[n % 3] FROM generate_series(1, 3000) n',
    );
    await client.query('VACUUM FULL kept');
    await client.query("ALTER TABLE kept ADD c text[] DEFAULT '{x,NULL}'");
    await client.query("UPDATE kept SET b[0] = 0.25 WHERE a = '{7}'");
  });
  const query = "SELECT * FROM kept WHERE a >= '{7}' AND a < '{9}' ORDER BY a";
  expect(await withClient((client) => rowsOf(client, query))).toEqual([
    '{7}|[0:1]={0.3,1.0}|{x,NULL}',
    '{8}|{2.0}|{x,NULL}',
  ]);
});
