import { deepStrictEqual } from 'node:assert';
import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Arena, MemoryBudget } from '../../../src/memory/arena.ts';
import { createDurably } from '../../../src/storage/disk/durable-write.ts';
import { estimateDistinct } from '../../../src/storage/encoding/sketch.ts';
import { withColumn } from '../../../src/storage/groups/pins.ts';
import { readSketch } from '../../../src/storage/groups/row-group.ts';
import { emptyDisk, pathOf, readColumn, readColumns, series, Shelf, valueOf } from './shelf.ts';

// Everything then lies above 2 GiB, where a signed address would go wrong. Nothing touches it.
Arena.create(new MemoryBudget()).allocate(2.5 * 2 ** 30);

const signed = (bits) => fc.bigInt(-(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n);
const spelled = (type, ...texts) => texts.map((text) => valueOf(text, type));

const VALUES = {
  bool: fc.boolean(),
  int4: fc.oneof(signed(8), signed(9), signed(17), signed(32)).map(Number),
  int8: fc.oneof(signed(8), signed(33), signed(64)),
  float8: fc.double(),
  numeric: fc.oneof(
    signed(56).map((unscaled) => ({ unscaled, scale: 2 })),
    fc.tuple(signed(250), fc.nat(30)).map(([unscaled, scale]) => ({ unscaled, scale })),
    fc.constantFrom(...spelled('numeric', '1.0', '1.00', 'NaN', '-Infinity')),
  ),
  text: fc.string({ unit: 'grapheme', maxLength: 80, size: 'max' }),
  bytea: fc.uint8Array({ maxLength: 80, size: 'max' }),
  interval: fc.constantFrom(...spelled('interval', '1 day', '24 hours', '-1 mon')),
};

test.each(Object.keys(VALUES))('%s comes back from a file as it went in', async (type) => {
  const disk = await emptyDisk();
  const [writer, reader] = [new Shelf(disk), new Shelf(disk)];
  const pools = fc.array(fc.option(VALUES[type]), { minLength: 1, maxLength: 6 });
  const property = fc.asyncProperty(pools, fc.constantFrom(1, 9, 1100), async (pool, count) => {
    const values = series(count, (index) => pool[index % pool.length]);
    const written = writer.add([[type, values]]);
    const read = reader.open(await writer.store.persist(written));
    deepStrictEqual(readColumn(read, 0, type), values);
    deepStrictEqual(read.summaries, written.summaries);
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

const EVERY_ENCODING = [
  ['bool', series(1100, (row) => (row % 7 === 0 ? null : row % 2 === 0))],
  ['int4', series(1100, (row) => 3 * row)],
  ['int8', series(1100, (row) => (row % 2 ? 2n ** 63n - 1n : BigInt(-row % 5)))],
  ['float8', series(1100, (row) => (row % 4) / 3)],
  ['numeric', series(1100, (row) => ({ unscaled: BigInt(row % 9), scale: 2 }))],
  ['numeric', series(1100, (row) => ({ unscaled: row % 500 ? 1n : 10n ** 30n, scale: row % 2 }))],
  ['text', series(1100, (row) => (row % 3 ? `kind ${row % 5}` : null))],
  ['text', series(1100, (row) => (row < 300 ? `é${row}` : ''))],
  ['bytea', series(1100, (row) => Uint8Array.of(row % 2, 255))],
];

test('a file of format 1 stays readable', async () => {
  const contents = readFileSync(new URL('format-1.group', import.meta.url));
  const columns = EVERY_ENCODING.map(() => [0, 0, '?', '?']);
  const name = contents.toString('latin1', 16, 32);
  const file = { name, bytes: contents.length, rowCount: 1100, columns };
  const disk = await emptyDisk();
  await createDurably(disk, pathOf(file), contents);
  const group = new Shelf(disk).open(file);
  deepStrictEqual(readColumns(group, EVERY_ENCODING), EVERY_ENCODING);
  expect(estimateDistinct([readSketch(group.handle, 4)])).toBe(9);
});

test('a column keeps its encoding, and is read without the others', async () => {
  const disk = await emptyDisk();
  const writer = new Shelf(disk);
  const written = writer.add(EVERY_ENCODING);
  const file = await writer.store.persist(written);
  const callsBefore = disk.calls.length;
  const read = new Shelf(disk).open(file);
  expect(disk.calls).toHaveLength(callsBefore);
  for (const position of EVERY_ENCODING.keys()) {
    const shapeIn = ({ handle }) => withColumn(handle, position, ({ shape }) => shape);
    expect(shapeIn(read)).toBe(shapeIn(written));
    const actions = disk.calls.splice(callsBefore).map(({ action }) => action);
    expect(actions).toEqual(['open file', 'read file', 'read file']);
  }
});

test('a group may have no columns', async () => {
  const writer = new Shelf(await emptyDisk());
  const read = new Shelf(writer.disk).open(await writer.store.persist(writer.add([], 5)));
  expect(read.rowCount).toBe(5);
  expect(withColumn(read.handle, 0, ({ layout }) => layout)).toBe('int32');
});

describe('a damaged file', () => {
  const COLUMNS = [
    ['int4', [1, null, 3]],
    ['text', ['one', 'two', 'three']],
  ];

  async function stored() {
    const writer = new Shelf(await emptyDisk());
    const file = await writer.store.persist(writer.add(COLUMNS));
    const reader = new Shelf(writer.disk);
    const readAll = () => {
      const group = reader.open(file);
      try {
        readSketch(group.handle, 0);
        return readColumns(group, COLUMNS);
      } finally {
        reader.store.release(group);
      }
    };
    const path = pathOf(file);
    return { disk: writer.disk, writer, path, contents: writer.disk.files().get(path), readAll };
  }

  const corruption = (path, fault = '') =>
    expect.objectContaining({
      code: 'XX001',
      message: expect.stringContaining(`file "${path}" is corrupt: ${fault}`),
    });

  test('is reported by name, whichever byte is flipped', async () => {
    const { path, contents, readAll } = await stored();
    for (let at = 0; at < contents.length; at++) {
      contents[at] ^= 1 << (at % 8);
      expect(readAll).toThrow(corruption(path));
      contents[at] ^= 1 << (at % 8);
    }
    expect(readAll()).toEqual(COLUMNS);
  });

  test('is reported when it is short, missing, or another group', async () => {
    const { disk, writer, path, contents, readAll } = await stored();
    await createDurably(disk, path, contents.subarray(0, -1));
    expect(readAll).toThrow(corruption(path, `it has ${contents.length - 1} bytes`));
    await disk.remove(path);
    expect(readAll).toThrow(corruption(path, 'it is missing'));
    const other = await writer.store.persist(writer.add(COLUMNS));
    await disk.rename(pathOf(other), path);
    expect(readAll).toThrow(corruption(path, `it holds the row group ${other.name}`));
  });

  test('of a newer format is refused by that format', async () => {
    const { path, contents, readAll } = await stored();
    const checksumAt = 32 + 8 * (COLUMNS.length + 1);
    contents.writeUInt32LE(2, 8);
    contents.writeUInt32LE(crc32(contents.subarray(0, checksumAt)), checksumAt);
    const message = `file "${path}" has row group format 2`;
    expect(readAll).toThrow(expect.objectContaining({ code: '0A000', message }));
  });

  test('is not assumed when a read fails', async () => {
    const { disk, path, readAll } = await stored();
    for (let call = 0; call < 9; call++) {
      disk.failAt(disk.calls.length + call, 'error');
      const message = expect.stringContaining(path);
      expect(readAll).toThrow(expect.objectContaining({ code: '58030', message }));
    }
    expect(readAll()).toEqual(COLUMNS);
  });
});
