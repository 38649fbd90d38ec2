import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ScanReader } from '../../../src/storage/tables/scan-reader.ts';
import { parseValue } from '../../../src/types/registry.ts';
import { CONTEXT, series, typeNamed } from '../fixture.ts';
import { layoutOf, tableOf, useRig, withColumn } from './rig.ts';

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
  test('comes back as it went in, however it is stored and read', async () => {
    const rig = useRig();
    const load = fc.record({
      pool: fc.array(fc.option(VALUES[type]), { minLength: 1, maxLength: 6 }),
      count: fc.constantFrom(1, 9, 300),
      way: fc.constantFrom('insert', 'load'),
    });
    const loads = fc.array(load, { maxLength: 4 });
    const property = fc.asyncProperty(loads, VALUES[type], async (loads, missing) => {
      const store = rig.keep();
      const table = withColumn(tableOf(), type, missing);
      const expected = [[missing]];
      rig.insert(store, tableOf(), [[]]);
      for (const { pool, count, way } of loads) {
        const rows = series(count, (index) => [pool[index % pool.length]]);
        await rig[way](store, table, rows);
        expected.push(...rows);
      }
      const backward = [...expected.keys()].reverse();
      for (let round = 0; round < 2; round++) {
        const source = store.openRows(table, [0], rig.snapshot);
        deepStrictEqual(rig.rows(store, table), expected);
        deepStrictEqual(rig.fetch(source, backward), expected.toReversed());
        deepStrictEqual(
          series(expected.length, (row) => store.read(table, row)),
          expected,
        );
        await rig.settle(store, table, 'full');
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 20 });
  });
});

test('a row group takes the narrowest encodings', async () => {
  const rig = useRig();
  const [store, table] = [
    rig.keep(),
    tableOf(...'int8 int4 numeric numeric text text text'.split(' ')),
  ];
  const rows = series(9000, (index) => [
    BigInt((index % 256) - 128),
    index === 7 ? null : index,
    { unscaled: BigInt(index * 1000), scale: 2 },
    { unscaled: 1n, scale: index % 2 },
    `${index % 256}`,
    index === 9 ? null : `${index % 257}`,
    `${index}`,
  ]);
  await rig.load(store, table, rows);
  const scan = store.scan(table, [...table.columns.keys()], [], rig.snapshot);
  const [first, second] = rig.withWorkspace((space) => [...new ScanReader(scan, space).readAll()]);
  expect(first.vectors.map(({ shape }) => shape)).toEqual([
    'int641/1.0',
    'int322/2.0?1',
    'numeric4/4.2',
    'numeric8/8.-1',
    'text1/1.0[text4/4.0+]',
    'text2/2.0?1[text4/4.0+]',
    'text4/4.0+',
  ]);
  expect(second.vectors[4].dictionary).toBe(first.vectors[4].dictionary);
  deepStrictEqual(rig.read(scan), rows);
});

test('a table may have no columns', async () => {
  const rig = useRig();
  const [store, table] = [rig.keep(), tableOf()];
  const noValues = (count) => series(count, () => []);
  rig.insert(store, table, noValues(20));
  await rig.load(store, table, noValues(30));
  rig.delete(store, [3, 40]);
  await rig.settle(store, table, 'full');
  expect(layoutOf(store)).toEqual(['group 48']);
  expect(rig.rows(store, table)).toHaveLength(48);
});
