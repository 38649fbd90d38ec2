import type { TypeDefinition } from './definition.ts';
import { exactly, invalidSyntax } from './input.ts';
import { TypeOid } from './sql-type.ts';

const UUID_BYTES = 16;
const DIGITS = /^[\da-f]{4}(-?[\da-f]{4}){7}$/i;

const withHyphens = (hex: string) => hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');

/** Held as its standard text, which sorts as its bytes do, so that the kernels for text serve. */
export const uuidType: TypeDefinition<string> = {
  oid: TypeOid.uuid,
  name: 'uuid',
  displayName: 'uuid',
  category: 'user',
  length: UUID_BYTES,
  layout: 'text',
  parse(text) {
    const digits = text.startsWith('{') && text.endsWith('}') ? text.slice(1, -1) : text;
    if (!DIGITS.test(digits)) throw invalidSyntax('uuid', text);
    return withHyphens(digits.replaceAll('-', '').toLowerCase());
  },
  format: (value) => value,
  parseBinary: (bytes) => withHyphens(exactly(UUID_BYTES, bytes).toString('hex')),
  formatBinary: (value) => Buffer.from(value.replaceAll('-', ''), 'hex'),
  compare: (left, right) => (left < right ? -1 : left > right ? 1 : 0),
};
