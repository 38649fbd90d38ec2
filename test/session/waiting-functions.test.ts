import { expect, it } from 'vitest';
import { errorOf, rowsOf, useServer } from '../support/server.ts';

const server = useServer();

const NAP = "pg_sleep(0.001)::text = ''";

it.each([
  [`SELECT ${NAP}`, ['t']],
  [`SELECT n FROM generate_series(1, 3) AS n WHERE ${NAP} AND n <> 2`, ['1', '3']],
  [`SELECT * FROM generate_series(1, (${NAP})::int + 1)`, ['1', '2']],
  [`SELECT count(${NAP}) FROM generate_series(1, 3)`, ['3']],
  ['SELECT CASE WHEN n > 5 THEN pg_sleep(1000) END FROM generate_series(1, 1) AS n', ['NULL']],
])('waits in %s', async (sql, rows) => {
  expect(await rowsOf(await server.connect(), sql)).toEqual(rows);
});

it('calls the other volatile functions of a row once', async () => {
  const client = await server.connect();
  await client.query('CREATE SEQUENCE counter');
  const sql = `SELECT nextval('counter'), ${NAP}, nextval('counter') FROM generate_series(1, 2)`;
  expect(await rowsOf(client, sql)).toEqual(['1|t|2', '3|t|4']);
});

it('holds up no other connection, and yields to a timeout', async () => {
  const sleeper = await server.connect({ options: '-c statement_timeout=300' });
  const sleeping = errorOf(sleeper, 'SELECT pg_sleep(1e10)');
  expect(await rowsOf(await server.connect(), 'SELECT 1')).toEqual(['1']);
  expect((await sleeping).code).toBe('57014');
});
