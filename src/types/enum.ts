import { required } from '../errors/invariant.ts';
import { SqlError } from '../errors/sql-error.ts';
import type { TypeDefinition } from './definition.ts';
import type { EnumShape } from './sql-type.ts';
import { decodeUtf8 } from './utf8.ts';

/** A value is its member's key, so kernels sort, hash and compare an enum as they do a float. */
export function defineEnum(oid: number, shape: EnumShape): TypeDefinition<number> {
  const { name, displayName, members } = shape;
  const keys = new Map(members.map(({ label, key }) => [label, key]));
  const labels = new Map(members.map(({ label, key }) => [key, label]));
  const format = (key: number) => required(labels.get(key), 'member of an enum');
  const parse = (label: string) => {
    const key = keys.get(label);
    if (key !== undefined) return key;
    const message = `invalid input value for enum ${displayName}: "${label}"`;
    throw new SqlError('invalidTextRepresentation', message);
  };
  return {
    oid,
    shape,
    name,
    displayName,
    category: 'enum',
    length: 4,
    layout: 'float64',
    // A label can be renamed, so no index may keep its text.
    contextual: true,
    parse,
    format,
    parseBinary: (bytes) => parse(decodeUtf8(bytes)),
    formatBinary: (key) => Buffer.from(format(key)),
    compare: (left, right) => left - right,
  };
}
