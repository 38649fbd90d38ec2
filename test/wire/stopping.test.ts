import { setTimeout as sleep } from 'node:timers/promises';
import { serialize } from 'pg-protocol';
import { expect, test, vi } from 'vitest';
import { RawClient, summarize } from '../support/raw-client.ts';
import { errorOf, rowsOf, useServer } from '../support/server.ts';

const server = useServer({ memoryLimit: '64MB' });

const PAIRS = 'FROM generate_series(1, 100000) a, generate_series(1, 100000) b';
const ENDLESS_COUNT = `SELECT count(*) ${PAIRS}, generate_series(1, 1000) c WHERE a + b + c > 0`;
const ENDLESS_ROWS = `SELECT a, b, repeat('x', 500) ${PAIRS}`;

test('others are served while a query runs, and only the right key cancels it', async () => {
  const client = await RawClient.open(server.url);
  let answers;
  const running = client.query(ENDLESS_COUNT).then((messages) => (answers = messages));
  await client.cancel(server.url, 1);
  expect(await rowsOf(await server.connect(), 'SELECT 1')).toEqual(['1']);
  expect(answers).toBeUndefined();
  await client.cancel(server.url);
  expect((await running).slice(-2)).toEqual(['error 57014', 'readyForQuery I']);
  expect(await client.query('SELECT 1')).toContain('dataRow 1');
});

test("a cancel while idle doesn't hit the next statement", async () => {
  const client = await RawClient.open(server.url);
  await client.cancel(server.url);
  expect(await client.query('SELECT 1')).toContain('dataRow 1');
});

test('statement_timeout stops a statement, and not the idle time after one', async () => {
  const client = await server.connect();
  await client.query('SET statement_timeout = 500');
  const message = 'canceling statement due to statement timeout';
  expect(await errorOf(client, ENDLESS_COUNT)).toMatchObject({ code: '57014', message });
  await client.query('BEGIN');
  await sleep(600);
  expect((await client.query('COMMIT')).command).toBe('COMMIT');
});

test('a transaction that idles too long loses its connection', async () => {
  const client = await RawClient.open(server.url);
  await client.query('SET idle_in_transaction_session_timeout = 20; BEGIN');
  expect((await client.until('closed')).map(summarize)).toEqual(['error 25P03', 'closed']);
});

test('a client that stops reading stops its rows from being made', async () => {
  const client = await RawClient.open(server.url);
  client.send(serialize.query(ENDLESS_ROWS));
  await client.until('dataRow');
  client.socket.pause();
  await sleep(1000);
  await client.cancel(server.url);
  client.socket.resume();
  const rest = await client.until('readyForQuery');
  expect(summarize(rest.at(-2))).toBe('error 57014');
  // Just what the two sockets' buffers held.
  expect(rest.length).toBeLessThan(50_000);
});

test('a dropped connection rolls back, and gives back its memory', async () => {
  const load = `CREATE TABLE big AS SELECT n, n || repeat('x', 200) AS filler FROM generate_series(1, 50000) n`;
  // Together the tables are far over the server's limit.
  for (const running of [ENDLESS_COUNT, ENDLESS_ROWS, 'COPY big FROM STDIN'].flatMap((text) => [
    text,
    text,
    text,
  ])) {
    const client = await RawClient.open(server.url);
    await vi.waitFor(async () => {
      expect(await client.query(`ROLLBACK; BEGIN; ${load}`)).toContain(
        'commandComplete SELECT 50000',
      );
    }, 10_000);
    client.send(serialize.query(running));
    await sleep(20);
    client.socket.destroy();
  }
  expect((await errorOf(await server.connect(), 'SELECT * FROM big')).code).toBe('42P01');
});
