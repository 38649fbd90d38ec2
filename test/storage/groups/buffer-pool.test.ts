import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Arena } from '../../../src/memory/arena.ts';
import { bytesAt, PAGE_SIZE } from '../../../src/memory/heap.ts';
import { Workspace } from '../../../src/memory/workspace.ts';
import { isPinned, residentBytesOf } from '../../../src/storage/groups/group-record.ts';
import { Pins } from '../../../src/storage/groups/pins.ts';
import { valueReader } from '../../../src/vectors/values.ts';
import { emptyDisk, readColumn, series, Shelf, typeNamed } from './shelf.ts';

const LIMIT = 2 * 2 ** 20;
const outOfMemory = expect.objectContaining({ code: '53200' });

/** About 100 kB. */
const valuesOf = (group) => series(100, (row) => `${group}.${row}`.padEnd(1000, '-'));

async function filledShelf(groupCount) {
  const shelf = new Shelf(await emptyDisk(), LIMIT);
  const groups = [];
  for (let group = 0; group < groupCount; group++) {
    groups.push(shelf.add([['text', valuesOf(group)]]));
    await shelf.store.spill(groups[group]);
  }
  return { shelf, groups };
}

test('groups of four times the budget are read, and those in use stay resident', async () => {
  const { shelf, groups } = await filledShelf(80);
  readColumn(groups[0], 0, 'text');
  const callsBefore = shelf.disk.calls.length;
  for (let group = 1; group < groups.length; group++) {
    expect(readColumn(groups[group], 0, 'text')).toEqual(valuesOf(group));
    expect(readColumn(groups[0], 0, 'text')[7]).toBe(valuesOf(0)[7]);
  }
  const callsFor = ({ name }) =>
    shelf.disk.calls.slice(callsBefore).filter(({ path }) => path.includes(name)).length;
  expect(callsFor(groups[40])).toBe(3);
  expect(callsFor(groups[0])).toBeLessThanOrEqual(3);
});

test('the pool gives way to a query, but never with an image that is pinned', async () => {
  const { shelf, groups } = await filledShelf(30);
  const pins = new Pins();
  const read = valueReader(pins.vector(groups[3].handle, 0), typeNamed('text'));
  const arena = Arena.create(shelf.budget);
  const size = LIMIT - 6 * PAGE_SIZE;
  bytesAt(arena.allocate(size), size).fill(0);
  expect(series(100, read)).toEqual(valuesOf(3));
  expect(() => arena.allocate(3 * PAGE_SIZE)).toThrow(outOfMemory);
  pins.release();
  arena.allocate(3 * PAGE_SIZE);
  expect(residentBytesOf(groups[3].handle)).toBe(0);
  arena.dispose();
});

test('pinning more than the budget is an error that leaves the pool usable', async () => {
  const { groups } = await filledShelf(30);
  const pins = new Pins();
  expect(() => groups.map(({ handle }) => pins.vectors(handle, [0]))).toThrow(outOfMemory);
  pins.release();
  expect(readColumn(groups[29], 0, 'text')).toEqual(valuesOf(29));
});

test('the pins of a dropped task go with its arena, however many they are', async () => {
  const { shelf, groups } = await filledShelf(2);
  const arena = Arena.create(shelf.budget);
  const [finished, dropped] = [new Workspace(arena), new Workspace(arena)];
  new Pins(finished).vector(groups[0].handle, 0);
  finished.dispose();
  const pins = new Pins(dropped);
  for (let count = 0; count < PAGE_SIZE / 2; count++) pins.vector(groups[1].handle, 0);
  expect(groups.map(({ handle }) => isPinned(handle))).toEqual([false, true]);
  arena.dispose();
  expect(groups.map(({ handle }) => isPinned(handle))).toEqual([false, false]);
});

test('any order of loads, reads and releases keeps the values and returns every page', async () => {
  const step = fc.tuple(fc.constantFrom('add', 'add', 'read', 'release'), fc.nat(), fc.nat(17));
  const property = fc.asyncProperty(
    fc.array(step, { minLength: 50, maxLength: 60 }),
    async (steps) => {
      const shelf = new Shelf(await emptyDisk(), LIMIT);
      const live = [];
      for (const [action, choice, sizeBits] of steps) {
        const at = choice % live.length;
        if (action === 'add') {
          const values = [String(choice).padEnd(2 ** sizeBits + (choice % 70_000), '+')];
          live.push({ values, group: shelf.add([['text', values]]) });
          await shelf.store.spill(live.at(-1).group);
        } else if (live.length > 0) {
          expect(readColumn(live[at].group, 0, 'text')).toEqual(live[at].values);
          if (action === 'release') shelf.store.release(live.splice(at, 1)[0].group);
        }
      }
      await shelf.store.close();
      expect(shelf.budget.usedBytes).toBe(0);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 15 });
});
