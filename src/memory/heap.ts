/**
 * The one shared memory of the process. It is reserved whole and never grows, so the views stay
 * valid and only the pages in use are resident. Threads pass addresses, never buffers.
 */
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';

/** An unsigned offset into the heap. WebAssembly hands those above 2 GiB back as negative. */
export type Address = number;

export const NULL_ADDRESS: Address = 0;
export const POINTER_SIZE = 4;
export const PAGE_SIZE = 65536;
export const PAGE_COUNT = 2 ** (8 * POINTER_SIZE) / PAGE_SIZE;

/** Tables that kernels read live here, below the allocator's own records. */
export const CONSTANTS_AREA: Address = 64;

function sharedMemory(): WebAssembly.Memory {
  // Workers inherit the environment data of the thread that starts them.
  const key = 'midas-db.heap';
  const inherited: unknown = getEnvironmentData(key);
  if (inherited instanceof WebAssembly.Memory) return inherited;
  const created = new WebAssembly.Memory({
    initial: PAGE_COUNT,
    maximum: PAGE_COUNT,
    shared: true,
  });
  setEnvironmentData(key, created);
  return created;
}

export const memory = sharedMemory();

const buffer = memory.buffer;
export const heapBytes = new Uint8Array(buffer);
export const heapWords = new Uint32Array(buffer);
/** For values that may be unaligned. The heap is little-endian. */
export const heapView = new DataView(buffer);

export function toAddress(signed: number): Address {
  return signed >>> 0;
}

/** Reads an aligned address, count or other unsigned word. */
export function readWord(address: Address): number {
  return heapWords[address >>> 2];
}

export function writeWord(address: Address, word: number): void {
  heapWords[address >>> 2] = word;
}

/** Adds atomically, and gives the word as it was. */
export function fetchAndAdd(address: Address, amount: number): number {
  return Atomics.add(heapWords, address >>> 2, amount);
}

/** Also makes visible whatever another thread wrote before it changed the word atomically. */
export function readAtomically(address: Address): number {
  return Atomics.load(heapWords, address >>> 2);
}

/** A view, not a copy. `Buffer`'s methods go wrong at offsets above 2 GiB, but not on a view. */
export function bytesAt(address: Address, length: number): Buffer {
  return Buffer.from(buffer, address, length);
}

export function alignUp(size: number, alignment: number): number {
  return Math.ceil(size / alignment) * alignment;
}
