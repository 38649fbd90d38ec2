/** The pieces of the binary forms of arrays and records: big-endian words, and sized values. */
import { SqlError } from '../errors/sql-error.ts';
import type { TypeDefinition } from './definition.ts';
import type { Value } from './value.ts';

const NULL_LENGTH = -1;

export function invalidBinary(message: string): SqlError {
  return new SqlError('invalidBinaryRepresentation', message);
}

export class BinaryReader {
  private offset = 0;

  constructor(private readonly bytes: Buffer) {}

  int32(): number {
    if (this.offset + 4 > this.bytes.length) {
      throw new SqlError('protocolViolation', 'insufficient data left in message');
    }
    this.offset += 4;
    return this.bytes.readInt32BE(this.offset - 4);
  }

  oid(): number {
    return this.int32() >>> 0;
  }

  value(definition: TypeDefinition): Value {
    const length = this.int32();
    if (length === NULL_LENGTH) return null;
    if (length < 0 || this.offset + length > this.bytes.length) {
      throw invalidBinary('insufficient data left in message');
    }
    this.offset += length;
    return definition.parseBinary(this.bytes.subarray(this.offset - length, this.offset));
  }

  finish<T>(result: T): T {
    if (this.offset < this.bytes.length) throw invalidBinary('incorrect binary data format');
    return result;
  }
}

export function binaryWords(words: readonly number[]): Uint8Array {
  const bytes = Buffer.allocUnsafe(4 * words.length);
  words.forEach((word, index) => bytes.writeInt32BE(word | 0, 4 * index));
  return bytes;
}

export function binaryValue(value: Value, definition: TypeDefinition): Uint8Array[] {
  if (value === null) return [binaryWords([NULL_LENGTH])];
  const bytes = definition.formatBinary(value);
  return [binaryWords([bytes.length]), bytes];
}
