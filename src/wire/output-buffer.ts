const SMALLEST_BUFFER = 8192;
const NO_BYTES = Buffer.alloc(0);

/** Gathers messages for one write. Hot code reserves room, and then fills `bytes` itself. */
export class OutputBuffer {
  bytes: Buffer = NO_BYTES;
  length = 0;

  /** May replace `bytes`; offsets into it stay valid. */
  reserve(size: number): void {
    const needed = this.length + size;
    if (needed <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(SMALLEST_BUFFER, needed + this.length));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** The bytes now belong to the caller, since a socket keeps them until they are sent. */
  take(): Buffer {
    const taken = this.bytes.subarray(0, this.length);
    // The rest of a large buffer is dropped, or an idle connection would keep all of it alive.
    const large = this.bytes.buffer.byteLength > SMALLEST_BUFFER;
    this.bytes = large ? NO_BYTES : this.bytes.subarray(this.length);
    this.length = 0;
    return taken;
  }
}
