import { SqlError } from '../errors/sql-error.ts';

/** A message from the client. The packets that open a connection have no type. */
export interface Frame {
  readonly type: string;
  readonly body: Buffer;
}

/** The most bytes that the body of a message of this type may have. */
export type SizeLimit = (type: string) => number;

const LENGTH_SIZE = 4;

/**
 * Cuts the client's bytes into messages: a type byte, a length that counts itself, and a body.
 * Nothing is allocated on the strength of a length, only for bytes that have come.
 */
export class Framer {
  /** The unread bytes are `head` from `offset` on, and then `later`. */
  private head: Buffer = Buffer.alloc(0);
  private offset = 0;
  private later: Buffer[] = [];
  private unread = 0;

  get bufferedBytes(): number {
    return this.unread;
  }

  push(chunk: Buffer): void {
    if (this.unread === 0) [this.head, this.offset] = [chunk, 0];
    else this.later.push(chunk);
    this.unread += chunk.length;
  }

  /** Undefined until the whole message has come. */
  next(limit: SizeLimit, typed = true): Frame | undefined {
    const headerSize = (typed ? 1 : 0) + LENGTH_SIZE;
    if (!this.gather(headerSize)) return undefined;
    const type = typed ? String.fromCharCode(this.head[this.offset]) : '';
    const size = this.head.readInt32BE(this.offset + headerSize - LENGTH_SIZE) - LENGTH_SIZE;
    checkSize(size, limit(type));
    if (!this.gather(headerSize + size)) return undefined;
    const start = this.offset + headerSize;
    const body = this.head.subarray(start, start + size);
    this.offset = start + size;
    this.unread -= headerSize + size;
    return { type, body };
  }

  /** Makes the next bytes contiguous. Waiting until all have come keeps the copying linear. */
  private gather(size: number): boolean {
    if (this.unread < size) return false;
    let available = this.head.length - this.offset;
    if (available >= size) return true;
    let count = 0;
    while (available < size) available += this.later[count++].length;
    this.head = Buffer.concat([this.head.subarray(this.offset), ...this.later.splice(0, count)]);
    this.offset = 0;
    return true;
  }
}

function checkSize(size: number, limit: number): void {
  if (size >= 0 && size <= limit) return;
  const detail = size < 0 ? undefined : `It has ${size} bytes, and the limit is ${limit}.`;
  throw new SqlError('protocolViolation', 'invalid message length', { detail });
}
