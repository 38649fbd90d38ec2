import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lockDirectory } from '../../../src/storage/cluster/directory-lock.ts';
import { temporaryDirectory } from '../../support/command.ts';

test.each(['short', 'deep'.repeat(50)])(
  'a lock excludes others, and leaves nothing',
  async (name) => {
    const directory = join(temporaryDirectory(), name);
    mkdirSync(directory);
    const unlock = await lockDirectory(directory);
    await expect(lockDirectory(directory)).rejects.toThrow(
      `data directory "${directory}" is in use by another server (process ${process.pid})`,
    );
    await unlock();
    expect(readdirSync(directory)).toEqual([]);
  },
);

test('of several that start together, at most one gets it', async () => {
  const directory = temporaryDirectory();
  const outcomes = await Promise.allSettled([1, 2, 3, 4].map(() => lockDirectory(directory)));
  const holders = outcomes.filter(({ status }) => status === 'fulfilled');
  expect(holders.length).toBeLessThanOrEqual(1);
  await holders[0]?.value();
  await (
    await lockDirectory(directory)
  )();
});

test("a dead server's lock is removed, even if its process ID is in use again", async () => {
  const directory = temporaryDirectory();
  writeFileSync(join(directory, `lock-${process.pid}-00000000`), '');
  await (
    await lockDirectory(directory)
  )();
  expect(readdirSync(directory)).toEqual([]);
});
