import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteReader, ByteWriter, MalformedData } from '../../../src/storage/serial/bytes.ts';
import { readData, writeData } from '../../../src/storage/serial/plain-data.ts';

const SEEDED = { seed: 1, numRuns: 500 };

function encode(value): Buffer {
  const writer = new ByteWriter();
  writeData(writer, value);
  return writer.take();
}

const decode = (bytes) => readData(new ByteReader(Buffer.from(bytes)));

const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(null, undefined, true, false, -0, 2n ** 53n, -(2n ** 53n) + 1n),
    fc.double(),
    fc.maxSafeInteger(),
    fc.bigInt(),
    fc.string({ unit: 'binary' }),
    fc.uint8Array(),
    fc.float64Array(),
    fc.uint32Array(),
    fc.bigInt().map((unscaled) => ({ unscaled, scale: 2 })),
    fc.array(tie('data')),
    fc.array(tie('data')).map((items) => new Set(items)),
    fc.array(fc.tuple(fc.string(), tie('data'))).map((entries) => new Map(entries)),
    fc.dictionary(fc.string(), tie('data'), { noNullPrototype: true }),
  ),
}));

test('plain data comes back as it was', () => {
  fc.assert(
    fc.property(data, (value) => void expect(decode(encode(value))).toEqual(value)),
    SEEDED,
  );
});

test('the bytes of a value never change', () => {
  const value = {
    a: [null, true, 300, -1, 0.5, -7n, 'é'],
    m: new Map([[1, { unscaled: 5n, scale: 1 }]]),
  };
  expect(encode(value).toString('hex')).toBe(
    '0e0201610d07000304ac02050106000000000000e03f08070a02c3a9016d0f0104010c07050401',
  );
});

test('what is not plain data is refused', () => {
  for (const value of [new Date(), () => 1, { inner: new Int16Array(1) }]) {
    expect(() => encode(value)).toThrow('only plain data');
  }
});

test('any bytes give a value, or are called malformed', () => {
  const outcomes = fc.sample(fc.uint8Array({ max: 20, minLength: 1 }), SEEDED).map((bytes) => {
    try {
      return (decode(bytes), 'value');
    } catch (error) {
      return error instanceof MalformedData ? 'malformed' : error;
    }
  });
  expect(new Set(outcomes)).toEqual(new Set(['value', 'malformed']));
});
