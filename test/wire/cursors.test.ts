import { serialize } from 'pg-protocol';
import { expect, test } from 'vitest';
import { extended, RawClient } from '../support/raw-client.ts';
import { rowsOf, useServer } from '../support/server.ts';

const server = useServer();
const { parse, bind, describe, execute, sync } = serialize;

test('a declared cursor is a portal, and takes parameters', async () => {
  const client = await RawClient.open(server.url);
  await client.query('BEGIN');
  await client.exchange(
    ...extended('DECLARE c CURSOR FOR SELECT generate_series($1::int, 9)', ['5']),
    sync(),
  );
  expect(
    await client.exchange(
      describe({ type: 'P', name: 'c' }),
      execute({ portal: 'c', rows: 2 }),
      sync(),
    ),
  ).toEqual(['rowDescription', 'dataRow 5', 'dataRow 6', 'portalSuspended', 'readyForQuery T']);
  expect(await client.query('FETCH PRIOR FROM c')).toContain('dataRow 5');
});

test('a portal can be moved and fetched from', async () => {
  const client = await RawClient.open(server.url);
  await client.query('BEGIN');
  await client.exchange(
    parse({ text: 'SELECT generate_series(1, 5)' }),
    bind({ portal: 'p' }),
    sync(),
  );
  expect(await client.query('MOVE 2 IN p')).toContain('commandComplete MOVE 2');
  expect(await client.query('FETCH p')).toContain('dataRow 3');
  expect(await client.exchange(execute({ portal: 'p', rows: 1 }), sync())).toContain('dataRow 4');
});

test('a suspended FETCH keeps its rows when the cursor closes', async () => {
  const client = await RawClient.open(server.url);
  await client.query("BEGIN; DECLARE c CURSOR FOR SELECT 'row ' || generate_series(1, 3)");
  const next = () => client.exchange(execute({ portal: 'f', rows: 1 }), sync());
  await client.exchange(parse({ text: 'FETCH 3 FROM c' }), bind({ portal: 'f' }), sync());
  expect(await next()).toContain('dataRow row 1');
  await client.query("CLOSE c; SELECT 'other ' || generate_series(1, 3)");
  expect(await next()).toContain('dataRow row 2');
});

test('a BINARY cursor gives binary rows', async () => {
  const client = await RawClient.open(server.url);
  await client.query(`BEGIN; DECLARE c BINARY CURSOR FOR SELECT ${0x41424344}`);
  expect(await client.query('FETCH c')).toContain('dataRow ABCD');
});

test('MOVE counts the rows that it passes', async () => {
  const client = await server.connect();
  await client.query('BEGIN; DECLARE c SCROLL CURSOR FOR SELECT generate_series(1, 5)');
  const counts = [];
  for (const motion of ['0', '3', '0', 'BACKWARD ALL', 'ALL', '0', 'BACKWARD ALL', 'LAST']) {
    counts.push((await client.query(`MOVE ${motion} IN c`)).rowCount);
  }
  expect(counts).toEqual([0, 3, 1, 2, 5, 0, 5, 1]);
});

test('a cursor that is not SCROLL lets go of a large result, and then only goes on', async () => {
  const client = await server.connect();
  await client.query('BEGIN; DECLARE c CURSOR FOR SELECT generate_series(1, 3000000::bigint)');
  expect(await rowsOf(client, 'FETCH ABSOLUTE 2999999 FROM c')).toEqual(['2999999']);
  await expect(client.query('FETCH PRIOR FROM c')).rejects.toMatchObject({ code: '55000' });
});
