import { expect, test } from 'vitest';
import { errorOf, rowsOf, useServer } from '../support/server.ts';

const server = useServer({ memoryLimit: 16 * 1024 * 1024 });

const widened = (bytes) => `
  WITH changed AS (UPDATE t SET n = n + 1 RETURNING repeat('x', ${bytes}) AS wide)
  SELECT sum(length(wide)) FROM changed`;

test('held rows count against the memory limit, and are freed however the statement ends', async () => {
  const client = await server.connect();
  await client.query('CREATE TABLE t AS SELECT 0 AS n FROM generate_series(1, 2000)');
  expect((await errorOf(client, widened(10_000))).code).toBe('53200');
  for (let round = 0; round < 6; round++) {
    expect(await rowsOf(client, widened(2000))).toEqual(['4000000']);
  }
  expect(await rowsOf(client, 'SELECT min(n), max(n) FROM t')).toEqual(['6|6']);
});
