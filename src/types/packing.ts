/**
 * Values inside the blobs of arrays and records. Tables store these bytes, so they never change.
 *
 * | Layout           | Bytes, little-endian                                                     |
 * | ---------------- | ------------------------------------------------------------------------ |
 * | `boolean`        | 1                                                                        |
 * | `int32`          | 4                                                                        |
 * | `int64`, `float64` | 8                                                                      |
 * | `numeric`        | A count, `8 * scale + form`. Form 0 has 8 bytes; forms 1 and 2, positive |
 * |                  | and negative, have a magnitude, big-endian; 3 to 5 are the specials      |
 * | `text`, `blob`   | A count, and so many bytes                                               |
 *
 * A count takes 7 bits a byte, lowest first, with the top bit set on all bytes but the last.
 */
import { required } from '../errors/invariant.ts';
import { SqlError } from '../errors/sql-error.ts';
import type { TypeDefinition } from './definition.ts';
import { bufferOf } from './utf8.ts';
import { type Datum, isNumeric, type Numeric } from './value.ts';

const [NARROW, POSITIVE, NEGATIVE, FIRST_SPECIAL] = [0, 1, 2, 3];
const SPECIALS = ['NaN', 'Infinity', '-Infinity'] as const;
const FORMS = 8;
const MAXIMUM_BYTES = 2 ** 30 - 1;

/** Up to this length, a loop beats a call into native code. Its count takes one byte. */
const SHORT_TEXT = 48;

export class Packer {
  private buffer = Buffer.allocUnsafe(64);
  private length = 0;

  byte(value: number): void {
    const offset = this.claim(1);
    this.buffer[offset] = value;
  }

  count(value: number): void {
    let rest = value;
    for (; rest >= 0x80; rest >>>= 7) this.byte((rest & 0x7f) | 0x80);
    this.byte(rest);
  }

  int32(value: number): void {
    const offset = this.claim(4);
    this.buffer.writeInt32LE(value, offset);
  }

  bytes(bytes: Uint8Array): void {
    this.count(bytes.length);
    this.raw(bytes);
  }

  raw(bytes: Uint8Array): void {
    const offset = this.claim(bytes.length);
    this.buffer.set(bytes, offset);
  }

  value(value: Datum, { blob, layout }: TypeDefinition): void {
    if (blob) this.bytes(blob.pack(value));
    else if (typeof value === 'string') this.text(value);
    else if (typeof value === 'bigint') this.int64(value);
    else if (isNumeric(value)) this.numeric(value);
    else if (layout === 'int32') this.int32(Number(value));
    else if (layout === 'boolean') this.byte(Number(value));
    else this.float64(Number(value));
  }

  finish(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  private int64(value: bigint): void {
    const offset = this.claim(8);
    this.buffer.writeBigInt64LE(value, offset);
  }

  private float64(value: number): void {
    const offset = this.claim(8);
    this.buffer.writeDoubleLE(value, offset);
  }

  text(text: string): void {
    if (text.length <= SHORT_TEXT && this.ascii(text)) return;
    const length = Buffer.byteLength(text);
    this.count(length);
    const offset = this.claim(length);
    this.buffer.write(text, offset);
  }

  /** Writes nothing, and says so, when the text isn't ASCII. */
  private ascii(text: string): boolean {
    const offset = this.claim(1 + text.length);
    const { buffer } = this;
    buffer[offset] = text.length;
    let seen = 0;
    for (let index = 0; index < text.length; index++) {
      seen |= buffer[offset + 1 + index] = text.charCodeAt(index);
    }
    if (seen >= 0x80) this.length = offset;
    return seen < 0x80;
  }

  private numeric({ unscaled, scale, special }: Numeric): void {
    if (special) return this.count(FIRST_SPECIAL + SPECIALS.indexOf(special));
    if (BigInt.asIntN(64, unscaled) === unscaled) {
      this.count(scale * FORMS + NARROW);
      return this.int64(unscaled);
    }
    this.count(scale * FORMS + (unscaled < 0n ? NEGATIVE : POSITIVE));
    const digits = (unscaled < 0n ? -unscaled : unscaled).toString(16);
    this.bytes(Buffer.from(digits.length % 2 === 0 ? digits : `0${digits}`, 'hex'));
  }

  /** May replace the buffer, so call it before reading that field. */
  private claim(size: number): number {
    const offset = this.length;
    this.length += size;
    if (this.length <= this.buffer.length) return offset;
    if (this.length > MAXIMUM_BYTES) {
      const message = `value size exceeds the maximum allowed (${MAXIMUM_BYTES})`;
      throw new SqlError('programLimitExceeded', message);
    }
    const larger = Buffer.allocUnsafe(Math.min(2 * this.length, MAXIMUM_BYTES));
    this.buffer.copy(larger, 0, 0, offset);
    this.buffer = larger;
    return offset;
  }
}

export class Unpacker {
  private readonly buffer: Buffer;
  private offset = 0;

  constructor(bytes: Uint8Array) {
    this.buffer = Buffer.isBuffer(bytes) ? bytes : bufferOf(bytes);
  }

  get isDone(): boolean {
    return this.offset >= this.buffer.length;
  }

  byte(): number {
    return this.buffer[this.offset++];
  }

  count(): number {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.byte();
      value |= (byte & 0x7f) << shift;
      if (!(byte & 0x80)) return value >>> 0;
    }
  }

  int32(): number {
    return this.buffer.readInt32LE(this.skip(4));
  }

  /** Borrowed. */
  bytes(): Buffer {
    return this.buffer.subarray(this.skip(this.count()), this.offset);
  }

  value(definition: TypeDefinition): Datum {
    switch (definition.layout) {
      case 'boolean':
        return this.byte() !== 0;
      case 'int32':
        return this.int32();
      case 'int64':
        return this.buffer.readBigInt64LE(this.skip(8));
      case 'float64':
        return this.buffer.readDoubleLE(this.skip(8));
      case 'numeric':
        return this.numeric();
      case 'text':
        return this.buffer.toString('utf8', this.skip(this.count()), this.offset);
      case 'blob':
        return required(definition.blob, 'blob codec').unpack(this.bytes());
    }
  }

  private numeric(): Numeric {
    const header = this.count();
    const [scale, form] = [Math.floor(header / FORMS), header % FORMS];
    if (form === NARROW) return { unscaled: this.buffer.readBigInt64LE(this.skip(8)), scale };
    if (form >= FIRST_SPECIAL) {
      return { unscaled: 0n, scale: 0, special: SPECIALS[form - FIRST_SPECIAL] };
    }
    const magnitude = BigInt(`0x${this.bytes().toString('hex')}`);
    return { unscaled: form === NEGATIVE ? -magnitude : magnitude, scale };
  }

  private skip(size: number): number {
    this.offset += size;
    return this.offset - size;
  }
}
