import { Arena } from './arena.ts';
import {
  type Address,
  alignUp,
  fetchAndAdd,
  heapBytes,
  PAGE_SIZE,
  readWord,
  writeWord,
} from './heap.ts';

/** The record at a region's start. Kernels move `NEXT` themselves, and call back at `END`. */
export const REGION_NEXT = 0;
export const REGION_END = 4;
const REGION_ARENA = 8;
const REGION_LAST_RUN = 12;
const REGION_CAPACITY = 16;
const REGION_READERS = 20;
/** Every later run starts with the address of the one before it. */
const HEADER_SIZE = 32;

const LARGEST_GROWTH = 16 * PAGE_SIZE;
const ALIGNMENT = 16;

/** Hands out small pieces of an arena, which are freed together. For one thread at a time. */
export class Region {
  constructor(readonly handle: Address) {}

  static create(arena: Arena): Region {
    const region = new Region(arena.allocate(PAGE_SIZE));
    writeWord(region.handle + REGION_ARENA, arena.handle);
    region.rewind();
    return region;
  }

  /** The bytes that it has taken from its arena. */
  get capacity(): number {
    return readWord(this.handle + REGION_CAPACITY);
  }

  /** Aligned for any value. */
  allocate(bytes: number): Address {
    writeWord(this.handle + REGION_NEXT, alignUp(readWord(this.handle + REGION_NEXT), ALIGNMENT));
    return this.allocateUnaligned(bytes);
  }

  allocateZeroed(bytes: number): Address {
    const address = this.allocate(bytes);
    heapBytes.fill(0, address, address + bytes);
    return address;
  }

  allocateUnaligned(bytes: number): Address {
    if (readWord(this.handle + REGION_NEXT) + bytes > readWord(this.handle + REGION_END)) {
      this.grow(bytes);
    }
    const address = readWord(this.handle + REGION_NEXT);
    writeWord(this.handle + REGION_NEXT, address + bytes);
    return address;
  }

  /** Takes back every piece. */
  reset(): void {
    for (let run = readWord(this.handle + REGION_LAST_RUN); run !== this.handle;) {
      const previous = readWord(run);
      this.arena().free(run);
      run = previous;
    }
    this.rewind();
  }

  dispose(): void {
    this.reset();
    this.arena().free(this.handle);
  }

  /** Hands it to so many readers, on any threads. The last to `release` it disposes of it. */
  share(readers: number): void {
    writeWord(this.handle + REGION_READERS, readers);
  }

  release(): void {
    if (fetchAndAdd(this.handle + REGION_READERS, -1) === 1) this.dispose();
  }

  private arena(): Arena {
    return new Arena(readWord(this.handle + REGION_ARENA));
  }

  private rewind(): void {
    writeWord(this.handle + REGION_CAPACITY, PAGE_SIZE);
    this.useRun(this.handle, PAGE_SIZE);
  }

  private grow(bytes: number): void {
    const growth = Math.min(this.capacity, LARGEST_GROWTH);
    const size = Math.max(growth, alignUp(HEADER_SIZE + bytes + ALIGNMENT, PAGE_SIZE));
    const run = this.arena().allocate(size);
    writeWord(run, readWord(this.handle + REGION_LAST_RUN));
    writeWord(this.handle + REGION_CAPACITY, this.capacity + size);
    this.useRun(run, size);
  }

  private useRun(run: Address, size: number): void {
    writeWord(this.handle + REGION_LAST_RUN, run);
    writeWord(this.handle + REGION_NEXT, run + HEADER_SIZE);
    // The margin lets kernels copy in whole 16-byte steps.
    writeWord(this.handle + REGION_END, run + size - ALIGNMENT);
  }
}
