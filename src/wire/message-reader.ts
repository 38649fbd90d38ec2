import { SqlError } from '../errors/sql-error.ts';
import { decodeUtf8 } from '../types/utf8.ts';

export function protocolViolation(message: string): SqlError {
  return new SqlError('protocolViolation', message);
}

/** Reads a message's fields. Unlike pg-protocol's reader, it trusts neither lengths nor text. */
export class MessageReader {
  private offset = 0;

  constructor(private readonly body: Buffer) {}

  character(): string {
    return String.fromCharCode(this.body[this.skip(1)]);
  }

  uint16(): number {
    return this.body.readUInt16BE(this.skip(2));
  }

  int32(): number {
    return this.body.readInt32BE(this.skip(4));
  }

  uint32(): number {
    return this.body.readUInt32BE(this.skip(4));
  }

  string(): string {
    const end = this.body.indexOf(0, this.offset);
    if (end < 0) throw protocolViolation('invalid string in message');
    const start = this.skip(end + 1 - this.offset);
    return start === end ? '' : decodeUtf8(this.body.subarray(start, end));
  }

  /** Bytes after their length, which is -1 for NULL. */
  value(): Buffer | null {
    const length = this.int32();
    return length === -1 ? null : this.body.subarray(this.skip(length), this.offset);
  }

  /** Items after their 16-bit count. */
  list<T>(readItem: () => T): T[] {
    const items: T[] = [];
    for (let count = this.uint16(); count > 0; count--) items.push(readItem());
    return items;
  }

  /** Gives the message once it is known that nothing follows its last field. */
  finish<T>(message: T): T {
    if (this.offset < this.body.length) throw protocolViolation('invalid message format');
    return message;
  }

  private skip(size: number): number {
    if (size < 0 || this.offset + size > this.body.length) {
      throw protocolViolation('insufficient data left in message');
    }
    this.offset += size;
    return this.offset - size;
  }
}
