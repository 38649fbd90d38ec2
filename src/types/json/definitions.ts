import { SqlError } from '../../errors/sql-error.ts';
import type { TypeDefinition } from '../definition.ts';
import { TypeOid } from '../sql-type.ts';
import { decodeUtf8 } from '../utf8.ts';
import type { Jsonb } from './binary.ts';
import { compareJsonb, hashJsonb } from './order.ts';
import { JsonReader } from './reader.ts';
import { formatJsonb, parseJsonb } from './text.ts';

function checked(text: string): string {
  const reader = new JsonReader(text);
  reader.raw();
  reader.expectEnd();
  return text;
}

/** The text as it was written. It has no equality. */
export const jsonType: TypeDefinition<string> = {
  oid: TypeOid.json,
  name: 'json',
  displayName: 'json',
  category: 'user',
  length: -1,
  layout: 'text',
  parse: checked,
  format: (value) => value,
  parseBinary: (bytes) => checked(decodeUtf8(bytes)),
  formatBinary: (value) => Buffer.from(value),
};

/** The first byte of the protocol's binary form. The text follows. */
const WIRE_VERSION = 1;

export const jsonbType: TypeDefinition<Jsonb> = {
  oid: TypeOid.jsonb,
  name: 'jsonb',
  displayName: 'jsonb',
  category: 'user',
  length: -1,
  layout: 'blob',
  blob: { pack: (value) => value, unpack: (bytes) => Buffer.from(bytes), hash: hashJsonb },
  parse: (text) => parseJsonb(text),
  format: (value) => formatJsonb(value),
  parseBinary(bytes) {
    if (bytes[0] === WIRE_VERSION) return parseJsonb(decodeUtf8(bytes.subarray(1)));
    throw new SqlError('invalidBinaryRepresentation', 'unsupported jsonb version number');
  },
  formatBinary: (value) => Buffer.from(String.fromCharCode(WIRE_VERSION) + formatJsonb(value)),
  compare: compareJsonb,
};
