import { SqlError } from '../errors/sql-error.ts';
import type { TypeDefinition } from './definition.ts';
import { TypeOid } from './sql-type.ts';
import { bufferOf } from './utf8.ts';

const BACKSLASH = 0x5c;

/** White space may stand between bytes, but not inside one. */
export function decodeHex(text: string): Uint8Array {
  if (text.length % 2 === 0 && !/[^\da-fA-F]/.test(text)) return copyOf(Buffer.from(text, 'hex'));
  const digits = text.replace(/[ \t\r\n]*([^ \t\r\n][^]?|$)/g, '$1');
  const stray = /[^\da-fA-F]/u.exec(digits);
  if (stray)
    throw new SqlError('invalidParameterValue', `invalid hexadecimal digit: "${stray[0]}"`);
  if (digits.length % 2 !== 0) {
    throw new SqlError('invalidParameterValue', 'invalid hexadecimal data: odd number of digits');
  }
  return copyOf(Buffer.from(digits, 'hex'));
}

export function decodeEscapes(text: string): Uint8Array {
  const bytes = Buffer.from(text).toString('latin1');
  const decoded = bytes.replace(/\\(?:\\|[0-3][0-7]{2})?/g, (escape) => {
    if (escape.length === 1) {
      throw new SqlError('invalidTextRepresentation', 'invalid input syntax for type bytea');
    }
    return String.fromCharCode(escape.length === 2 ? BACKSLASH : parseInt(escape.slice(1), 8));
  });
  return copyOf(Buffer.from(decoded, 'latin1'));
}

/** Doubles backslashes, and writes the bytes that are not `isPlain` in octal. */
export function encodeEscapes(bytes: Uint8Array, isPlain: (byte: number) => boolean): string {
  const encode = (byte: number) => {
    if (byte === BACKSLASH) return '\\\\';
    return isPlain(byte) ? String.fromCharCode(byte) : `\\${byte.toString(8).padStart(3, '0')}`;
  };
  return Array.from(bytes, encode).join('');
}

/** FNV-1a. */
function hashBytes(bytes: Uint8Array): number {
  let hash = 0x811c9dc5;
  for (const byte of bytes) hash = Math.imul(hash ^ byte, 0x01000193);
  return hash | 0;
}

function copyOf(bytes: Uint8Array): Uint8Array {
  return new Uint8Array(bytes);
}

export const byteaType: TypeDefinition<Uint8Array> = {
  oid: TypeOid.bytea,
  name: 'bytea',
  displayName: 'bytea',
  category: 'user',
  length: -1,
  layout: 'blob',
  blob: { pack: (value) => value, unpack: copyOf, hash: hashBytes },
  parse: (text) => (text.startsWith('\\x') ? decodeHex(text.slice(2)) : decodeEscapes(text)),
  format: (value, { byteaOutput }) =>
    byteaOutput === 'hex'
      ? `\\x${bufferOf(value).toString('hex')}`
      : encodeEscapes(value, (byte) => byte >= 0x20 && byte < 0x7f),
  parseBinary: copyOf,
  formatBinary: (value) => value,
  compare: (left, right) => Buffer.compare(left, right),
};
