/**
 * A frame is the place in the buffer pool for one image, which may or may not be there.
 *
 * 1. The state word counts pins, and its top bit says that the image is absent. An absent image can
 *    be pinned, so that it stays once it has been loaded.
 * 2. An image is taken away only by changing the state from zero to absent in one step. So whoever
 *    pins a frame and finds it resident can read it without a lock.
 */
import {
  type Address,
  fetchAndAdd,
  heapBytes,
  heapWords,
  readAtomically,
  readWord,
  writeWord,
} from './heap.ts';
import { LAST_SERIAL } from './pages.ts';

const STATE = 0;
const IMAGE = 4;
const SIZE = 8;
const SERIAL = 12;
const BUDGET = 16;
/** Set by every pin, and cleared by the clock's hand. */
export const REFERENCED = 20;
/** The clock's ring. Null in a frame that is not in it. */
export const NEXT_FRAME = 24;
export const PREVIOUS_FRAME = 28;
/** Held by the thread that is loading the image. It only saves work: two loads are harmless. */
export const LOADING_LOCK = 32;
export const FRAME_SIZE = 36;

const ABSENT = 2 ** 31;

export function initializeFrame(frame: Address, budget: Address): void {
  heapBytes.fill(0, frame, frame + FRAME_SIZE);
  writeWord(frame + STATE, ABSENT);
  writeWord(frame + BUDGET, budget);
}

/** Tells whether the image is resident. */
export function pinFrame(frame: Address): boolean {
  writeWord(frame + REFERENCED, 1);
  return fetchAndAdd(frame + STATE, 1) >>> 31 === 0;
}

export function unpinFrame(frame: Address): void {
  fetchAndAdd(frame + STATE, -1);
}

export function pinCount(frame: Address): number {
  return readAtomically(frame + STATE) % ABSENT;
}

export function isResident(frame: Address): boolean {
  return readAtomically(frame + STATE) < ABSENT;
}

export function frameImage(frame: Address): Address {
  return readWord(frame + IMAGE);
}

export function frameSize(frame: Address): number {
  return readWord(frame + SIZE);
}

/** Tells an image from the others that have lain at its address. */
export function frameSerial(frame: Address): number {
  return readWord(frame + SERIAL);
}

export function frameBudget(frame: Address): Address {
  return readWord(frame + BUDGET);
}

/** Under the pool's lock. */
export function publishImage(frame: Address, image: Address, size: number): void {
  writeWord(frame + IMAGE, image);
  writeWord(frame + SIZE, size);
  writeWord(frame + SERIAL, fetchAndAdd(LAST_SERIAL, 1));
  Atomics.and(heapWords, (frame + STATE) >>> 2, ABSENT - 1);
}

/** Under the pool's lock. Fails if the image is pinned, or absent already. */
export function withdrawImage(frame: Address): boolean {
  return Atomics.compareExchange(heapWords, (frame + STATE) >>> 2, 0, ABSENT) === 0;
}
