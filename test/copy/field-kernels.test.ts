import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { convertFields } from '../../src/copy/kernels/convert.ts';
import { Arena, MemoryBudget } from '../../src/memory/arena.ts';
import { Region } from '../../src/memory/region.ts';
import { definitionOf, parseValue } from '../../src/types/registry.ts';
import { TEXT } from '../../src/types/sql-type.ts';
import { valueReader, vectorOf } from '../../src/vectors/values.ts';
import { createVector } from '../../src/vectors/vector.ts';
import { CONTEXT, typeNamed } from '../storage/fixture.ts';

const number = fc.oneof(
  fc.stringMatching(/^-?0?\.0[0-9]{0,3}$/),
  fc.stringMatching(/^-?[0-9]{0,4}(\.[0-9]{0,3})?$/),
  fc.stringMatching(/^[-+ ]?[0-9]{0,10}[0-9]{0,10}(\.[0-9]{0,9}[0-9]{0,9})?[e x]?$/),
  fc
    .tuple(fc.constantFrom('', '-'), fc.constantFrom(15n, 31n, 55n, 63n, 64n), fc.bigInt(-2n, 2n))
    .map(([sign, bits, offset]) => `${sign}${2n ** bits + offset}`),
);
const pad = (highest, digits = 2) => fc.nat(highest).map((part) => `${part}`.padStart(digits, '0'));
const year = fc.oneof(pad(9999, 4), fc.constantFrom('0000', '0001', '1900', '2000', '2024'));
const day = fc.oneof(pad(32), fc.constantFrom('28', '29', '30', '31'));
const date = fc.tuple(year, pad(13), day).map((parts) => parts.join('-'));
const time = fc.tuple(pad(24), pad(60), pad(60)).map((parts) => parts.join(':'));
const timestamp = fc
  .tuple(date, fc.constantFrom(' ', 'T'), time, fc.stringMatching(/^(\.[0-9]{0,7})?$/))
  .map((parts) => parts.join(''));
const damaged = (texts) =>
  fc.oneof(
    texts,
    texts,
    texts.map((text) => text.slice(0, -1)),
    texts.map((text) => `${text}0`),
  );
const text = fc.string({
  unit: fc.constantFrom('a', ' ', 'é', '€', '😀'),
  size: 'max',
  maxLength: 22,
});

test.each([
  ['bool', fc.stringMatching(/^[tf01x]{0,2}$/)],
  ...'int2 int4 int8 float4 float8 numeric numeric(5,2) numeric(3) numeric(2,3) numeric(38,10)'
    .split(' ')
    .map((name) => [name, number]),
  ['date', damaged(date)],
  ['timestamp', damaged(timestamp)],
  ['timestamp(2)', damaged(timestamp)],
  ...['varchar(3)', 'varchar(17)', 'bpchar(1)', 'bpchar(20)'].map((name) => [name, text]),
])("what the kernel for %s takes, it reads as the type's own parser does", (name, texts) => {
  const arena = Arena.create(new MemoryBudget());
  onTestFinished(() => arena.dispose());
  const region = Region.create(arena);
  const type = typeNamed(name);
  const fields = fc.sample(texts, { seed: 3, numRuns: 3000 });
  // Fields lie back to back, so a kernel that reads past one finds digits there.
  const slots = vectorOf([...fields, null], TEXT, region);
  const refused = new Set();
  const convertOnHost = (row) => refused.add(row);
  convertFields({
    type,
    slots,
    first: 0,
    count: fields.length,
    region: region.handle,
    convertOnHost,
  });
  const { layout } = definitionOf(type);
  const read = valueReader(createVector({ layout, data: slots.data, stride: 8 }), type);
  fields.forEach((field, row) => {
    if (!refused.has(row))
      deepStrictEqual([field, read(row)], [field, parseValue(field, type, CONTEXT)]);
  });
  expect(fields.length - refused.size).toBeGreaterThan(20);
});
