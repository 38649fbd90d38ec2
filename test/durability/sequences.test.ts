import { expect, test } from 'vitest';
import { MemoryFileSystem } from '../support/memory-file-system.ts';
import { rowsOf } from '../support/server.ts';
import { startOn } from './support/simulated-server.ts';

/** Each statement is a transaction. Gives the sequence's next value after a restart. */
async function nextAfter(statements: string[], ending: 'power cut' | 'shutdown'): Promise<number> {
  const disk = new MemoryFileSystem();
  const server = await startOn(disk);
  const client = await server.connect();
  for (const statement of statements) await client.query(statement);
  if (ending === 'shutdown') await server.close();
  const next = await startOn(disk.afterPowerCut());
  const [value] = await rowsOf(await next.connect(), "SELECT nextval('s')");
  await Promise.all([server.discard(), next.close()]);
  return Number(value);
}

const DRAW = "SELECT nextval('s') FROM generate_series(1, 50)";

test.each([
  ['drawn by a query', ['CREATE SEQUENCE s', DRAW]],
  ['drawn before a checkpoint', ['CREATE SEQUENCE s', DRAW, 'CHECKPOINT']],
  [
    'drawn before the sequence committed',
    [`BEGIN; CREATE SEQUENCE s; ${DRAW}; CHECKPOINT; COMMIT`],
  ],
  ['set', ['CREATE SEQUENCE s', "SELECT setval('s', 50)"]],
  ['restarted from', ['CREATE SEQUENCE s START 900', DRAW, 'ALTER SEQUENCE s RESTART 51']],
  ['kept by a rollback', ['CREATE SEQUENCE s', DRAW, 'BEGIN; ALTER SEQUENCE s RESTART; ROLLBACK']],
  ['kept by ALTER', ['CREATE SEQUENCE s', DRAW, 'ALTER SEQUENCE s MAXVALUE 800', 'CHECKPOINT']],
])('a value %s is not given again, and a shutdown leaves no gap', async (_, statements) => {
  expect(await nextAfter(statements, 'shutdown')).toBe(51);
  const afterCut = await nextAfter(statements, 'power cut');
  expect(afterCut).toBeGreaterThan(50);
  expect(afterCut).toBeLessThan(800);
});
