/** A count is a whole number below 2 ** 53: seven bits a byte, lowest first, with 128 for "more". */

const MORE = 128;
const LONGEST_COUNT = 8;
const FLOAT_SIZE = 8;

export class ByteWriter {
  length: number;
  private buffer = Buffer.allocUnsafe(1024);

  /** The first `reserved` bytes are left for a header. */
  constructor(private readonly reserved = 0) {
    this.length = reserved;
  }

  byte(value: number): void {
    this.makeRoom(1);
    this.buffer[this.length++] = value;
  }

  count(value: number): void {
    this.makeRoom(LONGEST_COUNT);
    let rest = value;
    for (; rest >= MORE; rest = Math.floor(rest / MORE)) {
      this.buffer[this.length++] = (rest % MORE) + MORE;
    }
    this.buffer[this.length++] = rest;
  }

  float(value: number): void {
    this.makeRoom(FLOAT_SIZE);
    this.length = this.buffer.writeDoubleLE(value, this.length);
  }

  text(value: string): void {
    const size = Buffer.byteLength(value);
    this.count(size);
    this.makeRoom(size);
    this.length += this.buffer.write(value, this.length, size);
  }

  bytes(value: Uint8Array): void {
    this.count(value.length);
    this.makeRoom(value.length);
    this.buffer.set(value, this.length);
    this.length += value.length;
  }

  /** Starts afresh. What it gives is valid until the next write. */
  take(): Buffer {
    const written = this.buffer.subarray(0, this.length);
    this.length = this.reserved;
    return written;
  }

  private makeRoom(size: number): void {
    if (this.length + size <= this.buffer.length) return;
    const larger = Buffer.allocUnsafe(Math.max(this.length + size, 2 * this.buffer.length));
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
  }
}

/** Bytes that passed their checksum but make no sense. Whoever knows the file names it. */
export class MalformedData extends Error {}

export class ByteReader {
  constructor(
    private readonly buffer: Buffer,
    private position = 0,
  ) {}

  get isAtEnd(): boolean {
    return this.position === this.buffer.length;
  }

  byte(): number {
    return this.buffer[this.advance(1)];
  }

  count(): number {
    let value = 0;
    for (let weight = 1; weight <= Number.MAX_SAFE_INTEGER; weight *= MORE) {
      const byte = this.byte();
      if (byte < MORE) return value + byte * weight;
      value += (byte - MORE) * weight;
    }
    throw new MalformedData('a number is too long');
  }

  float(): number {
    return this.buffer.readDoubleLE(this.advance(FLOAT_SIZE));
  }

  text(): string {
    return this.buffer.toString('utf8', this.advance(this.count()), this.position);
  }

  /** A copy, so that it doesn't keep the whole file in memory. */
  bytes(): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.buffer.subarray(this.advance(this.count()), this.position));
  }

  /** Passes over what `bytes` would give, and gives where that starts. */
  skipBytes(): number {
    return this.advance(this.count());
  }

  /** A count, and that many items. */
  list<Item>(read: () => Item): Item[] {
    const items = [];
    for (let left = this.count(); left > 0; left--) items.push(read());
    return items;
  }

  private advance(size: number): number {
    const start = this.position;
    if (start + size > this.buffer.length) throw new MalformedData('its data ends too soon');
    this.position += size;
    return start;
  }
}
