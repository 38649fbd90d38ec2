import { expect, test } from 'vitest';
import { Arena } from '../../../src/memory/arena.ts';
import { createDurably } from '../../../src/storage/disk/durable-write.ts';
import { FAULTS } from '../../support/memory-file-system.ts';
import { DIRECTORY, emptyDisk, pathOf, readColumns, Shelf } from './shelf.ts';

const COLUMNS = [['text', ['kept', null, 'safe']]];

const pathsOn = (disk) => [...disk.files().keys()].sort();

function evictEverything({ budget }) {
  const arena = Arena.create(budget);
  expect(() => {
    for (;;) arena.allocate(1);
  }).toThrow('out of memory');
  arena.dispose();
}

test('a persisted group survives a power cut', async () => {
  const shelf = new Shelf(await emptyDisk());
  const file = await shelf.store.persist(shelf.add(COLUMNS));
  const restarted = new Shelf(shelf.disk.afterPowerCut());
  expect(readColumns(restarted.open(file), COLUMNS)).toEqual(COLUMNS);
});

test.each(FAULTS)(
  'after a fault (%s) at any call, the rows stay, and are written later',
  async (fault) => {
    let failures = 0;
    for (let call = 0; call < 4; call++) {
      const disk = await emptyDisk();
      const shelf = new Shelf(disk, 2 ** 20);
      disk.failAt(disk.calls.length + call, fault);
      const group = shelf.add(COLUMNS);
      await shelf.store.persist(group).catch((error) => {
        failures++;
        expect(error.code).toBe(fault === 'full' ? '53100' : '58030');
        expect(error.message).toContain(DIRECTORY);
        if (fault !== 'crash') expect(pathsOn(disk)).toEqual([]);
      });
      evictEverything(shelf);
      disk.repair();
      expect(readColumns(group, COLUMNS)).toEqual(COLUMNS);
      const file = await shelf.store.persist(group);
      expect(readColumns(new Shelf(disk.afterPowerCut()).open(file), COLUMNS)).toEqual(COLUMNS);
    }
    // A sync needs no room.
    expect(failures).toBe(fault === 'full' ? 2 : 4);
  },
);

test('a file that nothing names goes with its group, even in the middle of its write', async () => {
  const shelf = new Shelf(await emptyDisk());
  const { store, disk } = shelf;
  const [written, writing] = [shelf.add(COLUMNS), shelf.add(COLUMNS)];
  store.release(writing);
  await store.spill(written);
  expect(pathsOn(disk)).toContain(pathOf(written));
  store.release(written);
  await store.close();
  expect(pathsOn(disk)).toEqual([]);
});

test('a named file stays until a checkpoint that began after its release is safe', async () => {
  const shelf = new Shelf(await emptyDisk());
  const { store, disk } = shelf;
  const [early, late, live] = [1, 2, 3].map(() => shelf.add(COLUMNS));
  const [{ bytes }] = await Promise.all([early, late, live].map((group) => store.persist(group)));
  store.release(early);
  const sweep = store.beginSweep();
  store.release(late);
  expect(pathsOn(disk)).toHaveLength(3);
  await sweep();
  expect(pathsOn(disk)).toEqual([late, live].map(pathOf).sort());
  expect(store.obsoleteBytes).toBe(bytes);
  await store.close();
  expect(pathsOn(disk)).toEqual([late, live].map(pathOf).sort());
});

test('recovery removes the group files that it did not open, and nothing else', async () => {
  const shelf = new Shelf(await emptyDisk());
  const [kept] = await Promise.all([1, 2].map(() => shelf.store.persist(shelf.add(COLUMNS))));
  await createDurably(shelf.disk, `${DIRECTORY}/notes`, Buffer.from('mine'));
  const restarted = new Shelf(shelf.disk.afterKill());
  restarted.open(kept);
  await restarted.store.removeOrphans();
  expect(pathsOn(restarted.disk)).toEqual([pathOf(kept), `${DIRECTORY}/notes`].sort());
});
