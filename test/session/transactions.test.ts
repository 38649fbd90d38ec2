import { expect, test } from 'vitest';
import { RawClient } from '../support/raw-client.ts';
import { errorOf, rowsOf, useServer } from '../support/server.ts';

const server = useServer();

test('ReadyForQuery follows the state of the transaction', async () => {
  const client = await RawClient.open(server.url);
  expect(await client.query('BEGIN')).toEqual(['commandComplete BEGIN', 'readyForQuery T']);
  expect(await client.query('BEGIN')).toContain('notice 25001');
  expect(await client.query('SELEC')).toEqual(['error 42601', 'readyForQuery E']);
  expect(await client.query('COMMIT')).toEqual(['commandComplete ROLLBACK', 'readyForQuery I']);
});

test.each([
  ['READ COMMITTED', '1'],
  ['REPEATABLE READ', '0'],
])("under %s, another's commit makes the count %s", async (level, count) => {
  const [reader, writer] = [await server.connect(), await server.connect()];
  await writer.query('DROP TABLE IF EXISTS t; CREATE TABLE t (a int)');
  await writer.query('BEGIN; INSERT INTO t VALUES (1)');
  await reader.query(`BEGIN ISOLATION LEVEL ${level}`);
  expect(await rowsOf(reader, 'SELECT count(*) FROM t')).toEqual(['0']);
  await writer.query('COMMIT');
  expect(await rowsOf(reader, 'SELECT count(*) FROM t')).toEqual([count]);
});

test('now() stands still within a transaction', async () => {
  const client = await server.connect();
  const first = await rowsOf(client, 'BEGIN; SELECT now()');
  expect(await rowsOf(client, 'SELECT now()')).toEqual(first);
  await client.query('COMMIT');
  await expect.poll(() => rowsOf(client, 'SELECT now()')).not.toEqual(first);
});

test('a commit that fails leaves the session idle, with its settings rolled back', async () => {
  const client = await RawClient.open(server.url);
  await client.query('BEGIN; SET app.mark = 1; CREATE TABLE twice (a int)');
  await (await server.connect()).query('CREATE TABLE twice (b int)');
  expect(await client.query('COMMIT')).toEqual([
    expect.stringMatching(/^error (42P07|40001)/),
    'readyForQuery I',
  ]);
  expect(await client.query('SHOW app.mark')).toContain('dataRow ');
});

test.each([
  'BEGIN ISOLATION LEVEL SERIALIZABLE',
  'SET default_transaction_isolation = serializable',
  'BEGIN; SAVEPOINT s',
  "BEGIN; PREPARE TRANSACTION 'x'",
  "BEGIN; SET TRANSACTION SNAPSHOT 'x'",
])('%s says that it is not supported', async (text) => {
  expect((await errorOf(await server.connect(), text)).code).toBe('0A000');
});
