import { serialize } from 'pg-protocol';
import { expect, test } from 'vitest';
import { frame, int32, RawClient } from '../support/raw-client.ts';
import { errorOf, useServer } from '../support/server.ts';

const server = useServer();

test('each statement has its own result, and the first error ends the query', async () => {
  const client = await RawClient.open(server.url);
  expect(await client.query('SELECT 1; SELECT 2 WHERE false; SELECT nothing; SELECT 3')).toEqual([
    'rowDescription',
    'dataRow 1',
    'commandComplete SELECT 1',
    'rowDescription',
    'commandComplete SELECT 0',
    'error 42703',
    'readyForQuery I',
  ]);
});

test.each(['', ' ; -- nothing'])('%j is the empty query', async (text) => {
  const client = await RawClient.open(server.url);
  expect(await client.query(text)).toEqual(['emptyQuery', 'readyForQuery I']);
});

test('commands have their tags', async () => {
  const client = await RawClient.open(server.url);
  const tags = {
    'START TRANSACTION': 'START TRANSACTION',
    'CREATE TABLE tagged (a int)': 'CREATE TABLE',
    'INSERT INTO tagged VALUES (1), (2)': 'INSERT 0 2',
    'CREATE TABLE copied AS SELECT * FROM tagged': 'SELECT 2',
    'ANALYZE tagged': 'ANALYZE',
    'TRUNCATE tagged': 'TRUNCATE TABLE',
    'EXPLAIN SELECT 1': 'EXPLAIN',
    'SHOW TimeZone': 'SHOW',
    'RESET ALL': 'RESET',
    'CLOSE ALL': 'CLOSE CURSOR ALL',
    'DEALLOCATE ALL': 'DEALLOCATE ALL',
    'DISCARD TEMP': 'DISCARD TEMP',
    END: 'COMMIT',
  };
  for (const [text, tag] of Object.entries(tags)) {
    expect((await client.query(text)).at(-2)).toBe(`commandComplete ${tag}`);
  }
});

test('positions count characters in the whole text', async () => {
  const client = await server.connect();
  expect((await errorOf(client, "SELECT 'é😀'; SELECT nothing")).position).toBe('21');
  expect((await errorOf(client, "SELECT 'é😀' FROM FROM")).position).toBe('18');
});

test('a malformed message is an error, and the connection goes on', async () => {
  const client = await RawClient.open(server.url);
  const invalidText = frame('Q', "SELECT '", Buffer.of(0xc3, 0x28), "'\0");
  expect(await client.exchange(invalidText)).toEqual(['error 22021', 'readyForQuery I']);
  expect(await client.exchange(frame('Q', 'SELECT 1'))).toEqual(['error 08P01', 'readyForQuery I']);
  expect(await client.query('SELECT 1')).toContain('dataRow 1');
});

test.each([
  ['an unknown type', frame('?')],
  ['too great a length', Buffer.concat([Buffer.from('Q'), int32(2 ** 31 - 1)])],
])('a message with %s ends the connection', async (_name, message) => {
  const client = await RawClient.open(server.url);
  expect(await client.exchange(message)).toEqual(['error 08P01', 'closed']);
});

test('a change to a reported setting is told once, also when it is rolled back', async () => {
  const client = await RawClient.open(server.url);
  const reportsAfter = async (text) => {
    client.send(serialize.query(text));
    const reports = (await client.until('readyForQuery')).filter(
      ({ name }) => name === 'parameterStatus',
    );
    return reports.map(({ parameterName, parameterValue }) => `${parameterName}=${parameterValue}`);
  };
  expect(await reportsAfter('BEGIN; SET datestyle = dmy')).toEqual(['DateStyle=ISO, DMY']);
  expect(await reportsAfter('SET datestyle = iso')).toEqual([]);
  expect(await reportsAfter('ROLLBACK')).toEqual(['DateStyle=ISO, MDY']);
});

test('notices obey client_min_messages', async () => {
  const client = await RawClient.open(server.url);
  expect(await client.query('DROP TABLE IF EXISTS nothing')).toContain('notice 00000');
  await client.query('SET client_min_messages = warning');
  expect(await client.query('DROP TABLE IF EXISTS nothing; COMMIT')).toEqual([
    'commandComplete DROP TABLE',
    'notice 25P01',
    'commandComplete COMMIT',
    'readyForQuery I',
  ]);
});
