import { isUtf8 } from 'node:buffer';
import { SqlError } from '../errors/sql-error.ts';

/** The same bytes as a `Buffer`, without a copy. A `Buffer` that crosses threads arrives plain. */
export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function sequenceLength(lead: number): number {
  if (lead < 0xc0 || lead >= 0xf8) return 1;
  return lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

function firstInvalidSequence(bytes: Uint8Array): Uint8Array {
  for (let offset = 0; offset < bytes.length; offset += sequenceLength(bytes[offset])) {
    if (bytes[offset] > 0 && bytes[offset] < 0x80) continue;
    const sequence = bytes.subarray(offset, offset + sequenceLength(bytes[offset]));
    if (sequence[0] === 0 || !isUtf8(sequence)) return sequence;
  }
  return bytes;
}

/** Reads bytes from outside as text, which must be UTF-8 and hold no zero byte. */
export function decodeUtf8(bytes: Uint8Array): string {
  if (isUtf8(bytes) && !bytes.includes(0)) return bufferOf(bytes).toString();
  const shown = Array.from(
    firstInvalidSequence(bytes),
    (byte) => `0x${byte.toString(16).padStart(2, '0')}`,
  );
  const message = `invalid byte sequence for encoding "UTF8": ${shown.join(' ')}`;
  throw new SqlError('characterNotInRepertoire', message);
}

/** The longest start of the text that takes at most `limit` bytes. */
export function clipToBytes(text: string, limit: number): string {
  if (Buffer.byteLength(text) <= limit) return text;
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(limit)).read);
}
