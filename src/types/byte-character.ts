import type { TypeDefinition } from './definition.ts';
import { exactly } from './input.ts';

export function firstByte(text: string): number {
  const octal = /^\\([0-7]{3})$/.exec(text);
  return octal ? parseInt(octal[1], 8) & 0xff : (Buffer.from(text.slice(0, 2)).at(0) ?? 0);
}

export function byteText(byte: number): string {
  if (byte >= 0x80) return `\\${byte.toString(8)}`;
  return byte === 0 ? '' : String.fromCharCode(byte);
}

/** `"char"`, the catalogs' type of one byte. Its order is unsigned. */
export const byteCharacterType: TypeDefinition<number> = {
  oid: 18,
  name: 'char',
  displayName: '"char"',
  category: 'internal',
  length: 1,
  layout: 'int32',
  parse: firstByte,
  format: byteText,
  parseBinary: (bytes) => exactly(1, bytes)[0],
  formatBinary: (byte) => Uint8Array.of(byte),
  compare: (left, right) => left - right,
};
