import { SqlError } from '../errors/sql-error.ts';

export function invalidSyntax(typeName: string, text: string): SqlError {
  const message = `invalid input syntax for type ${typeName}: "${text}"`;
  return new SqlError('invalidTextRepresentation', message);
}

function isSpace(code: number): boolean {
  return code === 0x20 || (code >= 0x09 && code <= 0x0d);
}

/** Drops ASCII white space only: `String.trim` would accept a number beside a no-break space. */
export function trimSpace(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && isSpace(text.charCodeAt(start))) start++;
  while (end > start && isSpace(text.charCodeAt(end - 1))) end--;
  return text.slice(start, end);
}

/** Checks that a binary form has exactly this many bytes. */
export function exactly(length: number, bytes: Buffer): Buffer {
  if (bytes.length === length) return bytes;
  throw bytes.length < length
    ? new SqlError('protocolViolation', 'insufficient data left in message')
    : new SqlError('invalidBinaryRepresentation', 'incorrect binary data format');
}

export function binaryForm(length: number, write: (bytes: Buffer) => void): Uint8Array {
  const bytes = Buffer.allocUnsafe(length);
  write(bytes);
  return bytes;
}
