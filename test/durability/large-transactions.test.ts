import { expect, test, vi } from 'vitest';
import { MemoryFileSystem } from '../support/memory-file-system.ts';
import { rowsOf } from '../support/server.ts';
import { startOn } from './support/simulated-server.ts';

vi.mock('../../src/qec/lane.ts', async (original) =>
  (await import('./support/inline-lane.ts')).withInlineWorkers(await original()),
);

const NO_CHECKPOINTS = {
  segmentBytes: 2 ** 20,
  checkpoints: { bytes: Infinity, milliseconds: Infinity },
};

test('a log with more rows than memory holds is recovered', async () => {
  const disk = new MemoryFileSystem();
  const server = await startOn(disk, NO_CHECKPOINTS, '16MB');
  const client = await server.connect();
  await client.query('CREATE TABLE t (n int PRIMARY KEY, body text); BEGIN');
  // Each insert is too small to be made a row group, and so is logged row by row.
  const insert =
    "INSERT INTO t SELECT n, n || repeat('x', 4000) FROM generate_series($1, $1 + 99) n";
  for (let first = 1; first < 5000; first += 100)
    await client.query(insert.replaceAll('$1', String(first)));
  await client.query('COMMIT');
  await client.query('DELETE FROM t WHERE n % 5 = 0');
  const next = await startOn(disk.afterPowerCut(), NO_CHECKPOINTS, '16MB');
  await server.discard();
  const query = "SELECT count(*), bool_and(body = n || repeat('x', 4000)) FROM t";
  expect(await rowsOf(await next.connect(), query)).toEqual(['4000|t']);
  await next.close();
});
