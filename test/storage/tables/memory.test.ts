import { expect, test, vi } from 'vitest';
import { PAGE_SIZE } from '../../../src/memory/heap.ts';
import { NEVER } from '../../../src/storage/stamps.ts';
import { MemoryFileSystem } from '../../support/memory-file-system.ts';
import { series } from '../fixture.ts';
import { MARKER, MEGABYTE, tableOf, useDurableRig, useRig } from './rig.ts';

const table = tableOf('text', 'text');
const numbered = (count) => series(count, (index) => [`row ${index}`, 'x'.repeat(index % 200)]);

test('tiny tables share pages', async () => {
  const rig = useRig();
  for (let count = 0; count < 500; count++) {
    const store = rig.keep();
    rig.insert(store, table, numbered(1));
    await rig.settle(store, table);
  }
  expect(rig.budget.usedBytes).toBeLessThan(MEGABYTE / 2);
});

test('a dropped table stays until the statements that were running have ended', async () => {
  const rig = useRig();
  const store = rig.keep();
  await rig.load(store, table, numbered(100));
  rig.insert(store, table, numbered(100));
  const reader = rig.timeline.startReader();
  const scan = store.scan(table, [0, 1], [], rig.snapshot);
  await store.dispose();
  expect(rig.read(scan)).toEqual([...numbered(100), ...numbered(100)]);
  reader.release();
  expect([rig.blocks.bytes, rig.host.groups.liveFiles().size]).toEqual([0, 0]);
});

test('a long statement holds what it scans, and no tail that came later', async () => {
  const rig = useRig({ limitBytes: 64 * MEGABYTE });
  const store = rig.keep();
  rig.insert(store, table, numbered(10));
  const long = rig.timeline.startReader();
  const scan = store.scan(table, [0, 1], [], rig.snapshot, long);
  for (let round = 0; round < 10; round++) {
    const short = rig.timeline.startReader();
    rig.insert(store, table, numbered(2048));
    store.scan(table, [0], [], rig.snapshot, short);
    await rig.settle(store, table);
    short.release();
  }
  // What is left is a stamp for each row that the long statement must not see.
  expect(rig.blocks.bytes).toBeLessThan(20_480 * 10);
  expect(rig.host.groups.liveFiles().size).toBe(store.segments.closed.length);
  expect(rig.read(scan)).toEqual(numbered(10));
  long.release();
});

test('a table may be dropped in the middle of a rewrite', async () => {
  const rig = useRig();
  const store = rig.keep();
  rig.insert(store, table, numbered(100));
  await rig.load(store, table, numbered(100));
  let disposal;
  rig.gate = async () => void (disposal ??= store.dispose());
  await rig.settle(store, table);
  await disposal;
  expect([rig.blocks.bytes, rig.host.groups.liveFiles().size]).toEqual([0, 0]);
});

test('when any one allocation fails, the write has changed nothing, and ending it needs none', async () => {
  for (let allowance = 0, hasFailed = true; hasFailed; allowance++) {
    const rig = useRig();
    const store = rig.keep();
    const rows = await rig.load(store, table, numbered(40));
    const expected = numbered(40);
    hasFailed = false;
    for (const [round, values] of numbered(330).entries()) {
      const at = round < 40 ? round : round % 5;
      rig.blocks.allowance = hasFailed ? Infinity : round === 0 ? allowance : rig.blocks.allowance;
      let successor;
      try {
        successor = store.insert(table, values, MARKER);
        store.delete(rows[at], MARKER, successor);
      } catch (error) {
        expect(error.message).toBe('out of memory');
        hasFailed = true;
        if (successor !== undefined) store.stampCreated({ first: successor, count: 1 }, NEVER);
        continue;
      }
      const left = rig.blocks.allowance;
      store.stampDeleted(rows[at], ++rig.timeline.sequence);
      store.stampCreated({ first: successor, count: 1 }, rig.timeline.sequence);
      if (left !== rig.blocks.allowance) throw new Error('a commit allocated');
      [rows[at], expected[at]] = [successor, values];
    }
    rig.blocks.allowance = Infinity;
    expect(rig.rows(store, table).sort()).toEqual(expected.sort());
    await rig.settle(store, table);
    expect([store.rowCount, store.wantsUpkeep]).toEqual([40, false]);
  }
});

test('a commit finds its rows in a compacted group without reading a file', async () => {
  const fileSystem = new MemoryFileSystem();
  const rig = useDurableRig(fileSystem, 8 * MEGABYTE);
  const store = rig.keep();
  const evictAll = () =>
    rig.withWorkspace((workspace) => {
      expect(() => series(200, () => workspace.allocate(PAGE_SIZE))).toThrow('memory');
    });
  rig.delete(store, (await rig.load(store, table, numbered(6))).slice(1, 4));
  store.delete(4, MARKER);
  await rig.settle(store, table);
  const opens = vi.spyOn(fileSystem, 'openForReading');
  evictAll();
  store.stampDeleted(4, NEVER);
  expect(opens).toHaveBeenCalledTimes(0);

  await rig.settle(store, table);
  evictAll();
  store.delete(5, MARKER);
  expect(opens).toHaveBeenCalledTimes(1);
  evictAll();
  store.stampDeleted(5, ++rig.timeline.sequence);
  expect(opens).toHaveBeenCalledTimes(1);
});

test('a load that exceeds the budget fails with 53200, and frees its groups', async () => {
  const rig = useRig({ limitBytes: 8 * MEGABYTE });
  const rows = series(30_000, (index) => [`${index}`.padEnd(150, '.'), null]);
  await expect(rig.seal(table, rows)).rejects.toMatchObject({ code: '53200' });
  expect(rig.jobsRun).toContain('sealRowGroup');
  expect([rig.blocks.bytes, rig.host.groups.liveFiles().size]).toEqual([0, 0]);
});
