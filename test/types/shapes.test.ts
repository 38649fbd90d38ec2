import { expect, test } from 'vitest';
import { DEFAULT_FORMAT } from '../../src/types/definition.ts';
import { arrayTypeOf, definitionOf, recordType, typeKey } from '../../src/types/registry.ts';
import { INTEGER, sqlType, TEXT, TypeOid } from '../../src/types/sql-type.ts';

const OID = 20000;

function shaped(kind, name, parts) {
  const shape = { kind, name, displayName: name, arrayOid: OID + 1, ...parts };
  return { oid: OID, modifier: -1, shape };
}

const composite = (...fields) =>
  shaped('composite', 'pair', {
    fields: fields.map(([number, type]) => ({ name: `f${number}`, number, type })),
  });

const enumOf = (...labels) =>
  shaped('enum', 'size', { members: labels.map((label, key) => ({ label, key })) });

const parse = (type, text) => definitionOf(type).parse(text, DEFAULT_FORMAT);
const format = (type, value) => definitionOf(type).format(value, DEFAULT_FORMAT);

test('types that share an OID are told apart, and copies of one type are not', () => {
  const [sizes, others] = [enumOf('small', 'large'), enumOf('large', 'small')];
  expect([parse(sizes, 'large'), parse(others, 'large')]).toEqual([1, 0]);
  expect(typeKey(sizes)).not.toBe(typeKey(others));
  expect(typeKey(structuredClone(sizes))).toBe(typeKey(sizes));
});

test('an array of composites of arrays comes back from each form, also on another thread', () => {
  const type = arrayTypeOf(composite([1, arrayTypeOf(enumOf('a b', 'c'))], [2, TEXT]));
  const text = String.raw`{"(\"{\"\"a b\"\",NULL}\",\"\")",NULL,"(,\"\\\\\")"}`;
  const value = parse(type, text);
  const [here, there] = [definitionOf(type), definitionOf(structuredClone(type))];
  expect(format(type, there.blob.unpack(here.blob.pack(value)))).toBe(text);
  expect(format(type, there.parseBinary(Buffer.from(here.formatBinary(value))))).toBe(text);
});

test('a stored composite outlives the dropping and adding of fields', () => {
  const before = composite([1, TEXT], [2, INTEGER]);
  const bytes = definitionOf(before).blob.pack(parse(before, '(gone,5)'));
  expect(Buffer.from(bytes).toString('hex')).toBe('010504676f6e65020405000000');
  const after = composite([2, INTEGER], [3, TEXT]);
  expect(format(after, definitionOf(after).blob.unpack(bytes))).toBe('(5,)');
});

test('an anonymous record carries the types of its fields', () => {
  const value = parse(composite([1, enumOf('only')], [2, INTEGER]), '(only,)');
  const copy = recordType.blob.unpack(recordType.blob.pack(value));
  expect(recordType.format(copy, DEFAULT_FORMAT)).toBe('(only,)');
  expect(recordType.compare(copy, value)).toBe(0);
  expect(recordType.blob.hash(copy)).toBe(recordType.blob.hash(value));
});

test("a domain's values fit its base type's modifier, also inside an array", () => {
  const code = shaped('domain', 'code', { base: sqlType(TypeOid.bpchar, 2 + 4) });
  expect(parse(arrayTypeOf(code), '{a}').elements).toEqual(['a ']);
  expect(() => parse(code, 'abc')).toThrow('value too long');
});
