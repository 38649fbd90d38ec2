import { expect, test } from 'vitest';
import { ROW_ID_POSITION } from '../../../src/plan/logical.ts';
import { marker, NEVER } from '../../../src/storage/stamps.ts';
import { restoreTable } from '../../../src/storage/tables/table-image.ts';
import { series } from '../fixture.ts';
import { MARKER, tableOf, useRig, withColumn, withoutColumn } from './rig.ts';

test('zone maps skip only the segments that cannot match', async () => {
  const rig = useRig();
  const store = rig.keep();
  const narrow = tableOf('int4', 'text');
  for (const [group, label] of ['a', null, 'c'.repeat(100)].entries()) {
    await rig.load(
      store,
      narrow,
      series(50, (index) => [group * 50 + index, label]),
    );
  }
  const table = withColumn(narrow, 'int4', 7);
  rig.insert(store, table, [[-1, 'tail', 8]]);
  const rowsWithin = (...bounds) => store.scan(table, [0], bounds, rig.snapshot).rowCount;
  expect(rowsWithin({ position: 0, low: 49, high: 50 })).toBe(101);
  expect(rowsWithin({ position: 0, low: 50, high: 99 })).toBe(51);
  expect(rowsWithin({ position: 0, low: 150 })).toBe(1);
  expect(rowsWithin({ position: 1, high: 'c' })).toBe(101);
  expect(rowsWithin({ position: 1, low: 'b' }, { position: 0, high: 99 })).toBe(1);
  expect(rowsWithin({ position: 2, low: 7, high: 7 })).toBe(151);
  expect(rowsWithin({ position: 2, low: 8 })).toBe(1);
  expect(rowsWithin({ position: ROW_ID_POSITION, low: 99n, high: 100n })).toBe(100);
});

test("a command sees its transaction's earlier commands, but not itself", () => {
  const rig = useRig();
  const [store, table] = [rig.keep(), tableOf('int4')];
  const first = store.insert(table, [1], marker(4, 0));
  store.delete(first, marker(4, 1), store.insert(table, [2], marker(4, 1)));
  store.insert(table, [3], marker(5, 0));
  const seenBy = (command) =>
    rig.rows(store, table, { sequence: 0, ownFirst: marker(4, 0), ownEnd: marker(4, command) });
  expect([0, 1, 2].map(seenBy)).toEqual([[], [[1]], [[2]]]);
});

test('hidden rows and identifiers are right in every batch of a large group', async () => {
  const rig = useRig();
  const [store, table] = [rig.keep(), tableOf('int4')];
  const rows = await rig.load(
    store,
    table,
    series(50_000, (index) => [index]),
  );
  const isDeleted = (row) => row % 97 === 0 || (row >= 8192 && row < 16_390);
  rig.delete(store, rows.filter(isDeleted));
  const expected = rows.filter((row) => !isDeleted(row));
  for (const effort of ['routine', 'full', 'full']) {
    const found = rig.read(store.scan(table, [0, ROW_ID_POSITION], [], rig.snapshot));
    expect(found.map(([value]) => value).join()).toBe(expected.join());
    expect(found.map(([, row]) => row).join()).toBe(expected.join());
    const part = rig.read(store.scanVersions(table, [0], { first: 30_001, count: 9000 }));
    expect(part.join()).toBe(expected.filter((row) => row > 30_000 && row <= 39_000).join());
    const source = store.openRows(table, [0], rig.snapshot);
    expect(rig.fetch(source, [1, 97, 49_999])).toEqual([[1], [49_999]]);
    await rig.settle(store, table, effort);
  }
});

test('identifiers may pass 32 bits', async () => {
  const rig = useRig();
  const table = tableOf('int4');
  const nextRow = 2 ** 32 - 2;
  const store = rig.keep(
    await restoreTable(rig.host, table, { nextRow, layouts: [], segments: [] }),
  );
  const values = series(4, (index) => [index]);
  const rows = [...(await rig.load(store, table, values)), ...rig.insert(store, table, values)];
  rig.delete(store, rows.splice(1, 1));
  const expected = rows.map((row) => [BigInt(row)]);
  for (let round = 0; round < 2; round++) {
    expect(rig.read(store.scan(table, [ROW_ID_POSITION], [], rig.snapshot))).toEqual(expected);
    expect(rig.fetch(store.openRows(table, [ROW_ID_POSITION], rig.snapshot), rows)).toEqual(
      expected,
    );
    await rig.settle(store, table, 'full');
  }
});

test('the number of a column that was rolled back can be used for another type', async () => {
  const rig = useRig();
  const [store, base] = [rig.keep(), tableOf('int4')];
  rig.insert(store, base, [[1]]);
  const first = store.insert(withColumn(base, 'text'), [2, 'undone'], MARKER);
  store.stampCreated({ first, count: 1 }, NEVER);
  const table = withColumn(base, 'int8', 9n);
  rig.insert(store, table, [[3, 4n]]);
  expect(rig.rows(store, table)).toEqual([
    [1, 9n],
    [3, 4n],
  ]);
  await rig.settle(store, table, 'full');
  expect(rig.rows(store, withoutColumn(table, 0))).toEqual([[9n], [4n]]);
});
