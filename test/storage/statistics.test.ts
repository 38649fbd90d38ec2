import { expect, test } from 'vitest';
import { insert, series } from './fixture.ts';
import { useDatabase } from './use-database.ts';

test('statistics cover row groups and the tail', async () => {
  const database = useDatabase();
  const table = await database.create(['int4', 'text', 'numeric']);
  const rows = series(140_000, (index) => [
    index,
    index % 4 === 0 ? null : `value${index % 40}`.padEnd(8, '.'),
    { unscaled: BigInt(index % 5000), scale: 2 },
  ]);
  await database.insert(table, rows.slice(0, -10));
  await database.insert(table, rows.slice(-10));
  const statistics = database.begin().statistics(table.oid);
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

test("a transaction's own rows count for it alone", async () => {
  const database = useDatabase();
  const table = await database.create(['int4']);
  expect(database.begin().statistics(table.oid).column(0)).toMatchObject({
    distinctCount: 0,
    minimum: null,
    sample: [],
  });
  await database.insert(table, [[1]]);
  const transaction = database.begin();
  await insert(transaction, table, [[2], [null]]);
  expect(transaction.statistics(table.oid).column(0).sample).toEqual([1, 2, null]);
  expect(database.begin().statistics(table.oid).column(0).sample).toEqual([1]);
});

test('a little growth keeps the statistics, until ANALYZE', async () => {
  const database = useDatabase();
  const table = await database.create(['int4']);
  const column = () => database.run((transaction) => transaction.statistics(table.oid).column(0));
  await database.insert(
    table,
    series(100, (index) => [index]),
  );
  const before = await column();
  await database.insert(table, [[500]]);
  expect(await column()).toBe(before);
  await database.run((transaction) => transaction.analyze());
  expect((await column()).maximum).toBe(500);
  await database.insert(
    table,
    series(20, () => [900]),
  );
  expect((await column()).maximum).toBe(900);
});
