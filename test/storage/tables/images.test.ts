import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeRuns, forEachInRuns } from '../../../src/storage/tables/row-runs.ts';
import { captureTable, restoreTable } from '../../../src/storage/tables/table-image.ts';
import { MemoryFileSystem } from '../../support/memory-file-system.ts';
import { series } from '../fixture.ts';
import { MARKER, tableOf, useDurableRig } from './rig.ts';

const table = tableOf('int4');
const capture = (rig, store) => captureTable(store, rig.timeline.sequence)();

test('runs of rows are stored as alternating lengths', () => {
  const flags = new Uint8Array(400).fill(1, 0, 2).fill(1, 302, 303);
  expect([...encodeRuns(flags)]).toEqual([0, 2, 0xac, 0x02, 1]);
  const property = fc.property(fc.array(fc.nat(20_000), { maxLength: 6 }), (lengths) => {
    const flags = Uint8Array.from(lengths.flatMap((length, at) => Array(length).fill(at % 2)));
    const decoded = new Uint8Array(flags.length);
    forEachInRuns(encodeRuns(flags), (offset) => decoded[offset]++);
    expect(Buffer.compare(decoded, flags)).toBe(0);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test("a tail's file serves every checkpoint until the tail grows", async () => {
  const rig = useDurableRig();
  const store = rig.keep();
  const fileOf = async () => (await capture(rig, store)).segments[0].file.name;
  rig.insert(store, table, [[1], [2]]);
  const first = await fileOf();
  rig.delete(store, [0]);
  expect(await fileOf()).toBe(first);
  rig.insert(store, table, [[3]]);
  const second = await fileOf();
  expect(second).not.toBe(first);
  expect([...rig.host.groups.liveFiles()]).toEqual([second]);
});

test('what was uncommitted at a checkpoint comes back only if the log commits it', async () => {
  const fileSystem = new MemoryFileSystem();
  const rig = useDurableRig(fileSystem);
  const store = rig.keep();
  rig.insert(store, table, [[0], [1]]);
  for (const value of [2, 3]) store.insert(table, [value], MARKER);
  const [group] = await rig.seal(table, [[4]]);
  store.attach(table, [group], MARKER);
  store.delete(0, MARKER);
  rig.insert(store, table, [[5]]);
  const file = await rig.host.groups.persist(group);
  const image = await capture(rig, store);

  const reopen = async (changes) => {
    const next = useDurableRig(fileSystem.afterPowerCut());
    const restored = next.keep(await restoreTable(next.host, table, image, changes));
    return [next.rows(restored, table).flat(), restored.nextRow];
  };
  expect(await reopen(undefined)).toEqual([[0, 1, 5], 6]);
  const inserted = [3, 8, 9].map((row) => ({ row, values: [row] }));
  const attached = [{ first: 4, file, columns: [1] }];
  expect(await reopen({ inserted, attached, deleted: [0, 9] })).toEqual([[1, 3, 4, 5, 8], 10]);
});

test('reopening a table reads no file', async () => {
  const fileSystem = new MemoryFileSystem();
  const rig = useDurableRig(fileSystem);
  const store = rig.keep();
  rig.delete(
    store,
    (
      await rig.load(
        store,
        table,
        series(100, (row) => [row]),
      )
    ).slice(90),
  );
  const image = await capture(rig, store);
  const unreadable = fileSystem.afterPowerCut();
  unreadable.failAt(0, 'crash');
  const next = useDurableRig(unreadable);
  const restored = next.keep(await restoreTable(next.host, table, image, undefined));
  expect(restored.statistics(table).rowCount).toBe(90);
  expect(() => next.rows(restored, table)).toThrow();
});
