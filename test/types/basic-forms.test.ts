import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DEFAULT_FORMAT } from '../../src/types/definition.ts';
import { findTypeByName } from '../../src/types/registry.ts';
import { outcome, read, show } from '../functions/cases.ts';

test.each([
  ['bool', ' TRUE ', 't'],
  ['bool', 'of', 'f'],
  ['bool', 'o', 'ERROR 22P02'],
  ['bool', '2', 'ERROR 22P02'],
  ['int2', '-32768', '-32768'],
  ['int2', '32768', 'ERROR 22003'],
  ['int4', ' +42 ', '42'],
  ['int4', '-0', '0'],
  ['int4', '1.0', 'ERROR 22P02'],
  ['int4', '', 'ERROR 22P02'],
  ['int4', '-', 'ERROR 22P02'],
  ['int4', ' 1', 'ERROR 22P02'],
  ['int4', '2147483648', 'ERROR 22003'],
  ['int8', '-9223372036854775808', '-9223372036854775808'],
  ['int8', '9223372036854775808', 'ERROR 22003'],
  ['int8', ' 9007199254740993 ', '9007199254740993'],
  ['oid', '-1', '4294967295'],
  ['oid', '4294967296', 'ERROR 22003'],
  ['float4', '0.1', '0.1'],
  ['float4', '1234567', '1.234567e+06'],
  ['float4', '7.038531e-26', '7.038531e-26'],
  ['float4', '1e39', 'ERROR 22003'],
  ['float4', '1e-50', 'ERROR 22003'],
  ['float8', '1e15', '1e+15'],
  ['float8', '123456789012345', '123456789012345'],
  ['float8', '.00001', '1e-05'],
  ['float8', '1e23', '9.999999999999999e+22'],
  ['float8', '-0', '-0'],
  ['float8', '-inf', '-Infinity'],
  ['float8', '1e400', 'ERROR 22003'],
  ['float8', '1e', 'ERROR 22P02'],
  ['numeric', '-0.050', '-0.050'],
  ['numeric', '-0', '0'],
  ['numeric', '5.', '5'],
  ['numeric', '.5', '0.5'],
  ['numeric', '1.5e3', '1500'],
  ['numeric', '12e-4', '0.0012'],
  ['numeric', ' nan ', 'NaN'],
  ['numeric', '-inf', '-Infinity'],
  ['numeric', '.', 'ERROR 22P02'],
  ['numeric', '1e200000', 'ERROR 22003'],
  ['numeric', '123456789012345678901.50', '123456789012345678901.50'],
  ['name', 'ééééééééééééééééééééééééééééééééé', 'ééééééééééééééééééééééééééééééé'],
  ['bytea', '\\x00 Ff', '\\x00ff'],
  ['bytea', 'a\\\\\\001é', '\\x615c01c3a9'],
  ['bytea', '\\x0', 'ERROR 22023'],
  ['bytea', '\\xzz', 'ERROR 22023'],
  ['bytea', '\\9', 'ERROR 22P02'],
])('%s reads %j', (name, text, expected) => {
  const type = findTypeByName(name);
  expect(outcome(() => show(type, read(type, text)))).toBe(expected);
});

describe('modifiers', () => {
  const fit = (name, numbers, text, explicit) => {
    const type = findTypeByName(name);
    const { apply, encode } = type.modifiers;
    return outcome(() => show(type, apply(read(type, text), encode(numbers), explicit)));
  };

  test.each([
    ['numeric', [5, 2], '1.005', '1.01'],
    ['numeric', [5, 2], '999.995', 'ERROR 22003'],
    ['numeric', [2, -3], '98500', '99000'],
    ['numeric', [2, -3], '99500', 'ERROR 22003'],
    ['numeric', [2, 4], '0.00994', '0.0099'],
    ['numeric', [2, 4], '0.01', 'ERROR 22003'],
    ['numeric', [3], 'NaN', 'NaN'],
    ['numeric', [3], 'Infinity', 'ERROR 22003'],
    ['numeric', [0], '1', 'ERROR 22023'],
    ['varchar', [2], '😀ab', '😀a'],
    ['varchar', [0], 'a', 'ERROR 22023'],
    ['bpchar', [3], '😀', '😀  '],
  ])('a cast to %s%j of %j', (name, numbers, text, expected) => {
    expect(fit(name, numbers, text, true)).toBe(expected);
  });

  test('an assignment may cut only spaces', () => {
    expect(fit('varchar', [2], 'ab  ', false)).toBe('ab');
    expect(fit('bpchar', [2], 'ab c', false)).toBe('ERROR 22001');
  });
});

describe('binary forms', () => {
  test.each([
    ['int2', '-2', 'fffe'],
    ['oid', '4294967295', 'ffffffff'],
    ['float4', '1.5', '3fc00000'],
    ['numeric', '-12345.678', '0003000140000003000109291a7c'],
    ['numeric', '0.00001', '0001fffe0000000503e8'],
    ['numeric', '20000', '00010001000000000002'],
    ['numeric', '0.00', '0000000000000002'],
    ['numeric', 'NaN', '00000000c0000000'],
  ])('%s %s', (name, text, hex) => {
    const type = findTypeByName(name);
    expect(Buffer.from(type.formatBinary(read(type, text))).toString('hex')).toBe(hex);
    expect(show(type, type.parseBinary(Buffer.from(hex, 'hex')))).toBe(text);
  });

  test.each([
    ['int4', '0001', '08P01'],
    ['int4', '0000000001', '22P03'],
    ['numeric', '00010000000000002710', '22P03'],
    ['text', '61c3', '22021'],
    ['text', '6100', '22021'],
  ])('%s refuses %s', (name, hex, code) => {
    expect(outcome(() => findTypeByName(name).parseBinary(Buffer.from(hex, 'hex')))).toBe(
      `ERROR ${code}`,
    );
  });
});

test('extra_float_digits below 1 rounds the output', () => {
  const format = (extraFloatDigits) =>
    findTypeByName('float8').format(0.1 + 0.2, { ...DEFAULT_FORMAT, extraFloatDigits });
  expect([format(1), format(0)]).toEqual(['0.30000000000000004', '0.3']);
});

test.each([
  ['float4', fc.float()],
  ['float8', fc.double()],
  ['int8', fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)],
  ['numeric', fc.record({ unscaled: fc.bigInt(), scale: fc.nat(40) }, { noNullPrototype: true })],
])('every %s survives both forms', (name, values) => {
  const type = findTypeByName(name);
  const property = fc.property(values, (value) => {
    expect(read(type, show(type, value))).toEqual(value);
    expect(type.parseBinary(Buffer.from(type.formatBinary(value)))).toEqual(value);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('text is in the order of its UTF-8 bytes', () => {
  const texts = fc.string({ unit: fc.constantFrom('a', 'é', '\uffee', '😀', '😁'), maxLength: 3 });
  const property = fc.property(texts, texts, (left, right) => {
    const order = Math.sign(findTypeByName('text').compare(left, right));
    expect(order).toBe(Buffer.compare(Buffer.from(left), Buffer.from(right)));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
