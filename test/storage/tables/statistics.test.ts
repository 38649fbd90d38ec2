import { expect, test, vi } from 'vitest';
import { captureTable, restoreTable } from '../../../src/storage/tables/table-image.ts';
import { MemoryFileSystem } from '../../support/memory-file-system.ts';
import { series } from '../fixture.ts';
import { MARKER, tableOf, useDurableRig, useRig, withColumn } from './rig.ts';

const integers = tableOf('int4');
const counting = (count, first = 0) => series(count, (index) => [first + index]);

test('statistics cover row groups and the tail', async () => {
  const rig = useRig();
  const [store, table] = [rig.keep(), tableOf('int4', 'text', 'numeric')];
  const rows = series(140_000, (index) => [
    index,
    index % 4 === 0 ? null : `value${index % 40}`.padEnd(8, '.'),
    { unscaled: BigInt(index % 5000), scale: 2 },
  ]);
  await rig.load(store, table, rows.slice(0, -10));
  rig.insert(store, table, rows.slice(-10));
  const statistics = store.statistics(table);
  const [key, label, price] = [0, 1, 2].map((position) => statistics.column(position));
  expect(statistics.rowCount).toBe(140_000);
  expect(key).toMatchObject({ nullFraction: 0, minimum: 0, maximum: 139_999 });
  expect(label).toMatchObject({ nullFraction: 0.25, averageWidth: 8, minimum: 'value1..' });
  expect(key.distinctCount / 140_000).toBeCloseTo(1, 1);
  expect(label.distinctCount / 30).toBeCloseTo(1, 1);
  expect(price.distinctCount / 5000).toBeCloseTo(1, 1);

  expect(new Set(key.sample).size).toBe(2000);
  expect(label.sample).toEqual(key.sample.map((index) => rows[index][1]));
  expect(key.sample.filter((index) => index < 14_000)).toHaveLength(200);
  expect(key.sample.filter((index) => index % 7 === 0).length / 2000).toBeCloseTo(1 / 7, 1);
});

test('an insert counts at once, and a deletion when it commits', async () => {
  const rig = useRig();
  const store = rig.keep();
  const column = () => store.statistics(integers).column(0);
  expect(column()).toMatchObject({ distinctCount: 0, minimum: null, sample: [] });
  rig.insert(store, integers, [[1], [null]]);
  store.insert(integers, [2], MARKER);
  store.delete(0, MARKER);
  expect(column().sample).toEqual([1, null, 2]);
  store.stampDeleted(0, ++rig.timeline.sequence);
  await store.analyze(integers);
  expect(column()).toMatchObject({ sample: [null, 2], nullFraction: 0.5, distinctCount: 1 });
});

test('a little growth keeps the statistics, until ANALYZE', async () => {
  const rig = useRig();
  const store = rig.keep();
  const column = () => store.statistics(integers).column(0);
  rig.insert(store, integers, counting(100));
  const [before, { version }] = [column(), store.statistics(integers)];
  rig.insert(store, integers, [[500]]);
  expect(column()).toBe(before);
  expect(store.statistics(integers)).toMatchObject({ version, rowCount: 101 });
  await store.analyze(integers);
  expect(column().maximum).toBe(500);
  expect(store.statistics(integers).version).not.toBe(version);
  rig.insert(store, integers, counting(20, 900));
  expect(column().maximum).toBe(919);
});

test('upkeep renews the statistics of a table that changes but keeps its size', async () => {
  const rig = useRig();
  const store = rig.keep();
  const rows = rig.insert(store, integers, counting(1000));
  expect(store.statistics(integers).column(0).nullFraction).toBe(0);
  for (const row of rows) rig.update(store, integers, row, [null]);
  await rig.settle(store, integers);
  expect(store.statistics(integers).column(0).nullFraction).toBe(1);
});

test("columns' samples stay paired when the sampled rows have gone", async () => {
  const rig = useRig();
  const [store, table] = [rig.keep(), tableOf('int4', 'int4')];
  const rows = rig.insert(
    store,
    table,
    series(10, (index) => [index, -index]),
  );
  store.statistics(table).column(0);
  for (const row of rows) rig.update(store, table, row, [row + 10, -row - 10]);
  await rig.settle(store, table);
  const [second, first] = [1, 0].map((position) => store.statistics(table).column(position).sample);
  expect(first).toEqual(counting(10, 10).flat());
  expect(second).toEqual(first.map((value) => -value));
});

test('an added column has the statistics of its missing value', async () => {
  const rig = useRig();
  const store = rig.keep();
  await rig.load(store, integers, counting(3));
  const table = withColumn(withColumn(integers, 'text', 'same'), 'text');
  const [same, empty] = [1, 2].map((position) => store.statistics(table).column(position));
  expect(same).toMatchObject({ distinctCount: 1, averageWidth: 4, sample: Array(3).fill('same') });
  expect(empty).toMatchObject({ distinctCount: 0, nullFraction: 1 });
});

test('a large table on disk is analysed by upkeep, and reopens with one small read', async () => {
  const fileSystem = new MemoryFileSystem();
  const rig = useDurableRig(fileSystem);
  const store = rig.keep();
  await rig.load(store, integers, counting(140_000));
  await rig.settle(store, integers);
  const before = store.statistics(integers).column(0);
  expect(before.distinctCount / 140_000).toBeCloseTo(1, 1);
  const image = await captureTable(store, rig.timeline.sequence)();

  const reopened = fileSystem.afterPowerCut();
  const opens = vi.spyOn(reopened, 'openForReading');
  const next = useDurableRig(reopened);
  const restored = next.keep(await restoreTable(next.host, integers, image, undefined));
  await next.settle(restored, integers);
  expect(restored.statistics(integers).column(0)).toEqual(before);
  expect([opens.mock.calls.length, next.jobsRun]).toEqual([1, []]);
  const widened = withColumn(integers, 'int4', 5);
  expect(restored.statistics(widened).column(1).sample).toEqual(Array(2000).fill(5));

  await next.load(restored, integers, counting(20_000, 140_000));
  await next.settle(restored, integers);
  expect(restored.statistics(integers).column(0).sample.at(-1)).toBeGreaterThan(159_000);
});
