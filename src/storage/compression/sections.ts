/**
 * A section is some bytes, compressed with LZ4 if that pays. The two lengths are equal if it didn't.
 *
 *     | length | stored length | stored bytes |
 */
import { withScratch } from '../../memory/buffer-pool.ts';
import { type Address, heapBytes, heapView } from '../../memory/heap.ts';
import { type Integers, packedBound, packIntegers, unpackIntegers } from './bit-packing.ts';
import { compress, compressedBound, decompress, MATCH_TABLE_BYTES, OVERRUN } from './lz4.ts';

const STORED_LENGTH = 4;
const HEADER_SIZE = 8;

/** A smaller saving is not worth the time to decompress. */
const WORTHWHILE_SHARE = 7 / 8;

/** Collects a block's pieces outside the heap. */
export class SectionWriter {
  readonly pieces: Uint8Array[] = [];

  constructor(private readonly budget: Address) {}

  writeBytes(source: Address, length: number): void {
    withScratch(this.budget, MATCH_TABLE_BYTES + compressedBound(length), (table) => {
      const target = table + MATCH_TABLE_BYTES;
      const compressed = compress({ source, length, target, table }) >>> 0;
      const pays = compressed < length * WORTHWHILE_SHARE;
      const [stored, storedLength] = pays ? [target, compressed] : [source, length];
      const header = Buffer.allocUnsafe(HEADER_SIZE);
      header.writeUInt32LE(length);
      header.writeUInt32LE(storedLength, STORED_LENGTH);
      this.pieces.push(header, heapBytes.slice(stored, stored + storedLength));
    });
  }

  writeIntegers(integers: Integers): void {
    withScratch(this.budget, packedBound(integers), (packed) =>
      this.writeBytes(packed, packIntegers(integers, packed)),
    );
  }
}

interface Section {
  readonly source: Address;
  readonly sourceLength: number;
  readonly length: number;
}

/** Reads a block that lies in the heap. It throws if the block is not what its reader expects. */
export class SectionReader {
  constructor(
    private readonly budget: Address,
    private next: Address,
    private readonly end: Address,
  ) {}

  /** Passes over some bytes, and gives their address. */
  take(length: number): Address {
    if (length > this.end - this.next) throw new Error('it ends too soon');
    this.next += length;
    return this.next - length;
  }

  /** The target needs `OVERRUN` bytes to spare. */
  readBytes(target: Address, length: number): void {
    const section = this.nextSection();
    if (section.length !== length) throw new Error('a section has the wrong length');
    expand(section, target);
  }

  readIntegers(integers: Integers): void {
    const section = this.nextSection();
    const unpack = (packed: Address) => {
      if (unpackIntegers(integers, packed) !== section.length) throw new Error('bad bit-packing');
    };
    if (section.length > packedBound(integers)) throw new Error('a section is too long');
    if (section.sourceLength === section.length) return unpack(section.source);
    withScratch(this.budget, section.length + OVERRUN, (packed) => {
      expand(section, packed);
      unpack(packed);
    });
  }

  private nextSection(): Section {
    const header = this.take(HEADER_SIZE);
    const sourceLength = heapView.getUint32(header + STORED_LENGTH, true);
    const length = heapView.getUint32(header, true);
    return { source: this.take(sourceLength), sourceLength, length };
  }
}

function expand({ source, sourceLength, length }: Section, target: Address): void {
  if (sourceLength === length) heapBytes.copyWithin(target, source, source + length);
  else if (!decompress({ source, sourceLength, target, targetLength: length })) {
    throw new Error('bad LZ4 data');
  }
}
