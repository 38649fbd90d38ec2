import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { shapedAs } from '../../src/types/arrays/dimensions.ts';
import { DEFAULT_FORMAT } from '../../src/types/definition.ts';
import { findTypeByName } from '../../src/types/registry.ts';

const RUNS = { seed: 7, numRuns: 60 };

const ELEMENTS = {
  bool: fc.boolean(),
  int4: fc.integer(),
  int8: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  float8: fc.double(),
  numeric: fc.tuple(fc.bigInt(), fc.nat(40)).map(([unscaled, scale]) => ({ unscaled, scale })),
  text: fc.string({ unit: fc.constantFrom(...'{}",\\ \n\'aé😀', 'NULL', 'x'.repeat(130)) }),
  bytea: fc.uint8Array(),
};

const dimension = fc
  .tuple(fc.constantFrom(1, 1, 0, -70000), fc.integer({ min: 1, max: 4 }))
  .map(([lower, length]) => ({ lower, length }));

function arraysOf(element) {
  return fc.array(dimension, { maxLength: 3 }).chain((dimensions) => {
    const size = dimensions.reduce((product, { length }) => product * length, 1);
    return fc
      .array(fc.option(element), { minLength: size, maxLength: size })
      .map((elements) => shapedAs(dimensions, elements));
  });
}

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const parse = (name, text) => findTypeByName(`_${name}`).parse(text, DEFAULT_FORMAT);

describe.each(Object.keys(ELEMENTS))('an array of %s', (name) => {
  const type = findTypeByName(`_${name}`);

  test('comes back from each of its forms', () => {
    const comesBack = (array) => {
      expect(type.blob.unpack(type.blob.pack(array))).toEqual(array);
      expect(parse(name, type.format(array, DEFAULT_FORMAT))).toEqual(array);
      expect(type.parseBinary(Buffer.from(type.formatBinary(array)))).toEqual(array);
    };
    fc.assert(fc.property(arraysOf(ELEMENTS[name]), comesBack), RUNS);
  });
});

test.each([
  ['int4', '{}', '00'],
  ['int4', '{1,-2}', '01 02 01000000 feffffff'],
  ['int2', '[0:1][1:1]={{NULL},{3}}', 'c2 02 00000000 01 01000000 01 03000000'],
  ['bool', '{t,f}', '01 02 01 00'],
  ['int8', '{258}', '01 01 0201000000000000'],
  ['float8', '{1}', '01 01 000000000000f03f'],
  ['text', '{é,""}', '01 02 02c3a9 00'],
  [
    'numeric',
    '{1.5,NaN,-18446744073709551616}',
    '01 03 08 0f00000000000000 03 02 09010000000000000000',
  ],
  ['bytea', '{"\\\\x07"}', '01 01 01 07'],
])('tables store the %s array %s as the bytes that earlier releases wrote', (name, text, bytes) => {
  const { blob } = findTypeByName(`_${name}`);
  expect(hex(blob.pack(parse(name, text)))).toBe(bytes.replaceAll(' ', ''));
});

test.each([
  ['numeric', '{1.0,100,0}', '{1.000,100.0,0.00}'],
  ['float8', '{0,NaN}', '{-0,NaN}'],
  ['bpchar', '{a}', '{"a  "}'],
  ['interval', '{"1 mon"}', '{"30 days"}'],
])('equal arrays of %s hash alike, though their bytes differ', (name, first, second) => {
  const { blob, compare } = findTypeByName(`_${name}`);
  const [left, right] = [parse(name, first), parse(name, second)];
  expect(compare(left, right)).toBe(0);
  expect(blob.hash(left)).toBe(blob.hash(right));
  expect(blob.isCanonical).toBe(false);
});

describe('the binary form', () => {
  const type = findTypeByName('_int4');
  const words = (...numbers) => Buffer.from(new Int32Array(numbers).buffer).swap32();

  test("is PostgreSQL's", () => {
    const array = parse('int4', '[0:1]={7,NULL}');
    expect(hex(type.formatBinary(array))).toBe(hex(words(1, 1, 23, 2, 0, 4, 7, -1)));
  });

  test.each([
    ['a short header', words(1, 0), '08P01'],
    ['negative dimensions', words(-1, 0, 23), '22P03'],
    ['too many dimensions', words(7, 0, 23), '54000'],
    ['unknown flags', words(0, 2, 23), '22P03'],
    ['another element type', words(0, 0, 25), '42804'],
    ['a negative length', words(1, 0, 23, -1, 1), '54000'],
    ['more elements than are there', words(1, 0, 23, 1000000, 1, 4, 7), '08P01'],
    ['an element that is cut short', words(1, 0, 23, 1, 1, 8, 7), '22P03'],
    ['bytes after the end', words(0, 0, 23, 0), '22P03'],
  ])('refuses %s', (_, bytes, code) => {
    expect(() => type.parseBinary(bytes)).toThrow(expect.objectContaining({ code }));
  });
});
