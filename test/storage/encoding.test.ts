import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readMorsel } from '../../src/storage/scan.ts';
import { parseValue } from '../../src/types/registry.ts';
import { BATCH_SIZE } from '../../src/vectors/batch.ts';
import { CONTEXT, openScan, readRows, series, typeNamed } from './fixture.ts';
import { useDatabase } from './use-database.ts';

const numeric = (text) => parseValue(text, typeNamed('numeric'), CONTEXT);
const signed = (bits) => fc.bigInt(-(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n);
const text = fc.string({ unit: 'grapheme', maxLength: 30 });

const VALUES = {
  bool: fc.boolean(),
  int4: fc.oneof(signed(8), signed(9), signed(17), signed(32)).map(Number),
  int8: fc.oneof(signed(8), signed(33), signed(64)),
  float8: fc.double(),
  'numeric(30,2)': fc
    .oneof(signed(16), signed(56), signed(58))
    .map((unscaled) => ({ unscaled, scale: 2 })),
  numeric: fc.oneof(
    fc.tuple(signed(70), fc.nat(30)).map(([unscaled, scale]) => ({ unscaled, scale })),
    fc.constantFrom('1.0', '1.00', '0', 'NaN', '-Infinity').map(numeric),
  ),
  text,
  bpchar: fc.constantFrom('', ' ', 'a', 'a ', 'a  ', 'é'),
  interval: fc
    .constantFrom('1 day', '24 hours', '1 mon', '30 days')
    .map((spelling) => parseValue(spelling, typeNamed('interval'), CONTEXT)),
};

describe.each(Object.keys(VALUES))('%s', (type) => {
  test('comes back as it went in, from tails and from row groups', async () => {
    const database = useDatabase();
    const load = fc.record({
      pool: fc.array(fc.option(VALUES[type]), { minLength: 1, maxLength: 6 }),
      count: fc.constantFrom(1, 9, 300, 4100),
    });
    const property = fc.asyncProperty(fc.array(load, { maxLength: 4 }), async (loads) => {
      const table = await database.create([type]);
      const expected = [];
      for (const { pool, count } of loads) {
        const rows = series(count, (index) => [pool[index % pool.length]]);
        await database.insert(table, rows);
        expected.push(...rows);
      }
      deepStrictEqual(await database.rows(table), expected);
    });
    await fc.assert(property, { seed: 1, numRuns: 25 });
  });
});

test('a row group takes the narrowest encodings', async () => {
  const database = useDatabase();
  const table = await database.create('int8 int4 numeric numeric text text text'.split(' '));
  const rows = series(BATCH_SIZE + 1000, (index) => [
    BigInt((index % 256) - 128),
    index === 7 ? null : index,
    { unscaled: BigInt(index * 1000), scale: 2 },
    { unscaled: 1n, scale: index % 2 },
    `${index % 256}`,
    index === 9 ? null : `${index % 257}`,
    `${index}`,
  ]);
  await database.insert(table, rows);
  await database.run((transaction) => {
    const snapshot = openScan(transaction, table);
    const batches = [...readMorsel(snapshot, 0)];
    expect(batches[0].vectors.map(({ shape }) => shape)).toEqual([
      'int641/1.0',
      'int322/2.0?1',
      'numeric4/4.2',
      'numeric8/8.-1',
      'text1/1.0[text4/4.0+]',
      'text2/2.0?1[text4/4.0+]',
      'text4/4.0+',
    ]);
    expect(batches[1].vectors[4].dictionary).toBe(batches[0].vectors[4].dictionary);
    expect(batches.every(({ count }) => count <= BATCH_SIZE)).toBe(true);
    deepStrictEqual(readRows(snapshot, table), rows);
  });
});

test('zone maps skip only the row groups that cannot match', async () => {
  const database = useDatabase();
  const table = await database.create(['int4', 'text']);
  for (const [group, label] of ['a', null, 'c'].entries()) {
    await database.insert(
      table,
      series(5000, (index) => [group * 5000 + index, label]),
    );
  }
  await database.insert(table, [[-1, 'tail']]);
  await database.run((transaction) => {
    const rowsWithin = (...bounds) => openScan(transaction, table, bounds).rowCount;
    expect(rowsWithin({ position: 0, low: 4999, high: 5000 })).toBe(10001);
    expect(rowsWithin({ position: 0, low: 5000, high: 9999 })).toBe(5001);
    expect(rowsWithin({ position: 0, low: 15000 })).toBe(1);
    expect(rowsWithin({ position: 1, high: 'c' })).toBe(10001);
    expect(rowsWithin({ position: 1, low: 'b' }, { position: 0, high: 9999 })).toBe(1);
  });
});

test('rows keep their order through full tails and several row groups', async () => {
  const database = useDatabase();
  const table = await database.create(['int4', 'text']);
  const rows = series(180_000, (index) => [index, `row ${index}`]);
  for (let first = 0; first < 21_000; first += 3000) {
    await database.insert(table, rows.slice(first, first + 3000));
  }
  expect(database.jobsRun).toBe(0);
  await database.insert(table, rows.slice(21_000));
  expect(database.jobsRun).toBe(3);
  deepStrictEqual(await database.rows(table), rows);
});

test('a table may have no columns', async () => {
  const database = useDatabase();
  const table = await database.create([]);
  for (const count of [1, 20, 5000, 2])
    await database.insert(
      table,
      series(count, () => []),
    );
  expect(await database.rows(table)).toHaveLength(5023);
});
