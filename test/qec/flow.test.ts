import { once } from 'node:events';
import pg from 'pg';
import { beforeAll, expect, it } from 'vitest';
import { connect, errorOf, rowsOf, useServer } from '../support/server.ts';

const server = useServer({ memoryLimit: '64MB' });
const PARALLEL = { options: '-c midas.force_parallel=on' };

beforeAll(async () => {
  const client = await connect(server.url);
  await client.query('CREATE TABLE numbers AS SELECT n FROM generate_series(1, 100000) AS n');
  await client.end();
});

it('streams a result far larger than memory, and stalls only the client that stops reading', async () => {
  const [reader, other] = [await connect(server.url, PARALLEL), await server.connect(PARALLEL)];
  const query = reader.query(new pg.Query('SELECT a.n, b.n FROM numbers a, numbers b'));
  let failure;
  query.on('error', (error) => (failure = error));
  await once(query, 'row');
  reader.connection.stream.pause();
  for (let round = 0; round < 20; round++) {
    expect(await rowsOf(other, 'SELECT count(DISTINCT n) FROM numbers')).toEqual(['100000']);
  }
  expect(failure).toBeUndefined();
  reader.connection.stream.destroy();
});

it('fails a statement that needs too much memory, and gets the memory back', async () => {
  const client = await server.connect(PARALLEL);
  for (let round = 0; round < 3; round++) {
    const error = await errorOf(client, 'SELECT a.n, b.n FROM numbers a, numbers b ORDER BY 2, 1');
    expect(error.code).toBe('53200');
    const sorted = 'SELECT a.n FROM numbers a, numbers b WHERE b.n <= 4 ORDER BY 1 OFFSET 399999';
    expect(await rowsOf(client, sorted)).toEqual(['100000']);
  }
});

it('gets the memory back from queries that fail on a worker or end early', async () => {
  const client = await server.connect(PARALLEL);
  const join = 'FROM numbers a JOIN numbers b ON a.n::text = b.n::text';
  for (let round = 0; round < 25; round++) {
    expect((await errorOf(client, `SELECT sum(1 / (a.n + b.n - 2000)) ${join}`)).code).toBe(
      '22012',
    );
    expect(await rowsOf(client, `SELECT a.n - b.n ${join} LIMIT 1`)).toEqual(['0']);
  }
});

it('gives every one of many concurrent queries its own answer', async () => {
  const answers = Array.from({ length: 8 }, async (_, index) => {
    const client = await server.connect(PARALLEL);
    const sql = `SELECT count(*) FROM numbers a JOIN numbers b ON a.n = b.n + ${index}`;
    return rowsOf(client, sql);
  });
  const expected = Array.from({ length: 8 }, (_, index) => [String(100000 - index)]);
  expect(await Promise.all(answers)).toEqual(expected);
});
