import { serialize } from 'pg-protocol';
import { expect, test } from 'vitest';
import { RawClient, summarize } from '../support/raw-client.ts';
import { errorOf, rowsOf, useServer } from '../support/server.ts';

const server = useServer();

test('ReadyForQuery follows the state of the transaction', async () => {
  const client = await RawClient.open(server.url);
  expect(await client.query('BEGIN')).toEqual(['commandComplete BEGIN', 'readyForQuery T']);
  expect(await client.query('BEGIN')).toContain('notice 25001');
  expect(await client.query('SELEC')).toEqual(['error 42601', 'readyForQuery E']);
  expect(await client.query('COMMIT')).toEqual(['commandComplete ROLLBACK', 'readyForQuery I']);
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
  await client.query('CREATE TABLE twice (a int UNIQUE INITIALLY DEFERRED)');
  await client.query('BEGIN; SET app.mark = 1; INSERT INTO twice VALUES (1), (1)');
  expect(await client.query('COMMIT')).toEqual(['error 23505', 'readyForQuery I']);
  expect(await client.query('SHOW app.mark')).toContain('dataRow ');
});

async function exchange(client, ...messages) {
  client.send(...messages, serialize.sync());
  return (await client.until('readyForQuery')).map(summarize);
}

function openPortal(portal, text) {
  const { parse, bind, execute } = serialize;
  return [parse({ text }), bind({ portal }), execute({ portal, rows: 1 })];
}

test('a suspended portal keeps its rows, whatever happens to the table', async () => {
  const [reader, writer] = [await RawClient.open(server.url), await server.connect()];
  await writer.query('CREATE TABLE kept AS SELECT generate_series(1, 30000) AS n');
  await reader.query('BEGIN');
  await exchange(reader, ...openPortal('p', 'SELECT n FROM kept WHERE n % 10000 = 0'));
  await writer.query('DELETE FROM kept WHERE n <= 20000');
  await reader.query('DELETE FROM kept');
  await writer.query('VACUUM kept');
  await writer.query('CREATE TABLE other AS SELECT -generate_series(1, 30000) AS n');
  const rest = await exchange(reader, serialize.execute({ portal: 'p' }));
  expect(rest.slice(0, -2)).toEqual(['dataRow 20000', 'dataRow 30000']);
});

test('a rollback to a savepoint closes only the portals opened since', async () => {
  const client = await RawClient.open(server.url);
  await client.query('BEGIN');
  await exchange(client, ...openPortal('earlier', 'VALUES (1), (2)'));
  await client.query('SAVEPOINT s');
  await exchange(client, ...openPortal('later', 'VALUES (1), (2)'));
  await client.query('ROLLBACK TO s');
  expect(await exchange(client, serialize.execute({ portal: 'earlier' }))).toContain('dataRow 2');
  expect(await exchange(client, serialize.execute({ portal: 'later' }))).toContain('error 34000');
});

test('a portal that failed after a savepoint cannot go on', async () => {
  const client = await RawClient.open(server.url);
  const rest = serialize.execute({ portal: 'p' });
  await client.query('BEGIN');
  await exchange(client, ...openPortal('p', 'SELECT 1 / n FROM generate_series(-9000, 0) n'));
  await client.query('SAVEPOINT s');
  expect(await exchange(client, rest)).toContain('error 22012');
  await client.query('ROLLBACK TO s');
  expect(await exchange(client, rest)).toContain('error 55000');
});

test('a prepared statement waits for a lock, and then uses the new definition', async () => {
  const [reader, owner] = [await server.connect(), await server.connect()];
  const query = { name: 'q', text: 'SELECT a FROM moved WHERE a > $1', values: [0] };
  await owner.query('CREATE TABLE moved (gone int, a int); INSERT INTO moved VALUES (1, 2)');
  await reader.query(query);
  await owner.query('BEGIN; ALTER TABLE moved DROP gone; UPDATE moved SET a = 3');
  const waiting = reader.query(query);
  await owner.query('SELECT pg_sleep(0.02); COMMIT');
  expect((await waiting).rows).toEqual([{ a: 3 }]);
});

test.each(["BEGIN; PREPARE TRANSACTION 'x'", "BEGIN; SET TRANSACTION SNAPSHOT 'x'"])(
  '%s says that it is not supported',
  async (text) => {
    expect((await errorOf(await server.connect(), text)).code).toBe('0A000');
  },
);
