import fc from 'fast-check';
import { Parser } from 'pg-protocol/dist/parser.js';
import { expect, test } from 'vitest';
import { Arena, MemoryBudget } from '../../src/memory/arena.ts';
import { heapView } from '../../src/memory/heap.ts';
import { Region } from '../../src/memory/region.ts';
import { DEFAULT_FORMAT } from '../../src/types/definition.ts';
import { formatNumeric } from '../../src/types/numeric/text.ts';
import { BIGINT, INTEGER, NUMERIC, TEXT } from '../../src/types/sql-type.ts';
import { createBatch } from '../../src/vectors/batch.ts';
import { vectorOf } from '../../src/vectors/values.ts';
import { createVector } from '../../src/vectors/vector.ts';
import { dataRowWriter } from '../../src/wire/data-row.ts';
import { OutputBuffer } from '../../src/wire/output-buffer.ts';

const region = Region.create(Arena.create(new MemoryBudget()));

function encoded(vector, type, count) {
  const writeRow = dataRowWriter(createBatch([vector], count), [{ type }], [], DEFAULT_FORMAT);
  const output = new OutputBuffer();
  for (let index = 0; index < count; index++) writeRow(output, index);
  const values = [];
  new Parser().parse(output.take(), ({ fields }) => values.push(fields[0]));
  return values;
}

test.each([
  ['integers', INTEGER, fc.integer()],
  [
    'bigints',
    BIGINT,
    fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(-(2n ** 54n), 2n ** 54n)),
  ],
  ['texts', TEXT, fc.string({ unit: 'grapheme', maxLength: 200, size: 'max' })],
])('%s and NULLs arrive as they are', (_name, type, value) => {
  const property = fc.property(fc.array(fc.option(value), { minLength: 1 }), (values) => {
    const texts = values.map((each) => (each === null ? null : String(each)));
    expect(encoded(vectorOf(values, type, region), type, values.length)).toEqual(texts);
  });
  fc.assert(property, { seed: 2 });
});

test.each([1, 2, 4, 7, 8])('scaled numerics of %i bytes have the digits of their type', (width) => {
  const bound = 2n ** BigInt(8 * width - 1);
  const data = region.allocate(16);
  const property = fc.property(fc.bigInt(-bound, bound - 1n), fc.nat(20), (unscaled, scale) => {
    heapView.setBigInt64(data, unscaled, true);
    heapView.setUint8(data + width, 0xa5);
    const vector = createVector({ layout: 'numeric', data, width, scale });
    expect(encoded(vector, NUMERIC, 1)).toEqual([formatNumeric({ unscaled, scale })]);
  });
  fc.assert(property, { seed: 3, numRuns: 300 });
});

test('codes stand for their entries', () => {
  const data = region.allocate(4);
  heapView.setUint32(data, 0x00020100, true);
  const dictionary = { values: vectorOf(['a', null, 'ç'], TEXT, region), size: 3 };
  const vector = createVector({ layout: 'text', data, width: 1, dictionary });
  expect(encoded(vector, TEXT, 4)).toEqual(['a', null, 'ç', 'a']);
});
