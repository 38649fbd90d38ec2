import { expect, test } from 'vitest';
import { rowsOf, useServer } from '../support/server.ts';

const server = useServer();

test('a concurrent refresh lets others read the old rows', async () => {
  const [writer, reader] = [await server.connect(), await server.connect()];
  await writer.query(`
    CREATE TABLE t AS SELECT 1 AS a;
    CREATE MATERIALIZED VIEW m AS TABLE t;
    CREATE UNIQUE INDEX ON m (a)`);
  await writer.query('BEGIN; UPDATE t SET a = 2; REFRESH MATERIALIZED VIEW CONCURRENTLY m');
  expect(await rowsOf(reader, 'TABLE m')).toEqual(['1']);
  await writer.query('COMMIT');
  expect(await rowsOf(reader, 'TABLE m')).toEqual(['2']);
});
