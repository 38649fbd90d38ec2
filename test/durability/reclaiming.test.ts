import { expect, onTestFinished, test, vi } from 'vitest';
import { MemoryFileSystem } from '../support/memory-file-system.ts';
import { rowsOf } from '../support/server.ts';
import { startOn } from './support/simulated-server.ts';

vi.mock('../../src/qec/lane.ts', async (original) =>
  (await import('./support/inline-lane.ts')).withInlineWorkers(await original()),
);

const LOAD = 'CREATE TABLE t AS SELECT n, md5(n::text) FROM generate_series(1, 10000) n';
const PATIENCE = { timeout: 20_000 };

async function start(disk: MemoryFileSystem, tuning?) {
  const server = await startOn(disk, tuning);
  onTestFinished(() => server.discard());
  return { server, client: await server.connect() };
}

const filesOf = (disk, ending) => [...disk.files().keys()].filter((path) => path.endsWith(ending));
const sizeOf = (disk) => [...disk.files().values()].reduce((sum, { length }) => sum + length, 0);

test("a dropped table's files and the log go without an administrator", async () => {
  const disk = new MemoryFileSystem();
  const { client } = await start(disk, { checkpoints: { bytes: Infinity, milliseconds: 50 } });
  const emptySize = sizeOf(disk);
  await client.query(LOAD);
  expect(filesOf(disk, '.group')).not.toEqual([]);
  await client.query('DROP TABLE t');
  await expect.poll(() => sizeOf(disk), PATIENCE).toBeLessThan(emptySize + 100);
});

test('a long log starts a checkpoint', async () => {
  const disk = new MemoryFileSystem();
  const tuning = { segmentBytes: 1000, checkpoints: { bytes: 20_000, milliseconds: Infinity } };
  const { client } = await start(disk, tuning);
  await client.query('CREATE TABLE t (body text)');
  for (let count = 0; count < 5; count++)
    await client.query("INSERT INTO t VALUES (repeat('x', 2000))");
  expect(filesOf(disk, '.log').length).toBeGreaterThan(4);
  await client.query("INSERT INTO t VALUES (repeat('x', 20000))");
  await expect.poll(() => filesOf(disk, '.log').length, PATIENCE).toBe(1);
});

test('files of a load that never committed, and of temporary tables, go at the next start', async () => {
  const disk = new MemoryFileSystem();
  const { client } = await start(disk);
  await client.query(LOAD.replace('TABLE t', 'TEMP TABLE scrap'));
  await client.query(`BEGIN; ${LOAD}; CHECKPOINT`);
  expect(filesOf(disk, '.group')).not.toEqual([]);
  const restarted = disk.afterKill();
  const next = await start(restarted);
  expect(filesOf(restarted, '.group')).toEqual([]);
  await expect(next.client.query('TABLE scrap')).rejects.toMatchObject({ code: '42P01' });
});

test('a full disk fails the load, and nothing else', async () => {
  const disk = new MemoryFileSystem();
  const { client } = await start(disk);
  await client.query('CREATE TABLE kept AS SELECT 1');
  disk.failWhen(({ path }) => path.endsWith('.group'), 'full');
  await expect(client.query(LOAD)).rejects.toMatchObject({ code: '53100' });
  expect(await rowsOf(client, 'TABLE kept')).toEqual(['1']);
  disk.repair();
  await client.query(LOAD);
  const next = await start(disk.afterPowerCut());
  expect(await rowsOf(next.client, 'SELECT count(*) FROM t')).toEqual(['10000']);
});
