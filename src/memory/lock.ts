/** A lock for a few instructions' work: one word of the heap, zero when it is free. */
import { type Address, memory } from './heap.ts';

const words = new Int32Array(memory.buffer);

const SPINS_BEFORE_SLEEP = 200;

/** Sleeps while the word is 1, until `wake` or the time is up. */
export function sleepOn(lock: Address, milliseconds: number): void {
  Atomics.wait(words, lock >>> 2, 1, milliseconds);
}

export function wake(lock: Address): void {
  Atomics.notify(words, lock >>> 2);
}

export function tryLock(lock: Address): boolean {
  return Atomics.compareExchange(words, lock >>> 2, 0, 1) === 0;
}

export function acquireLock(lock: Address): void {
  for (let spins = 0; !tryLock(lock); spins++) {
    if (spins > SPINS_BEFORE_SLEEP) sleepOn(lock, 0.02);
  }
}

export function releaseLock(lock: Address): void {
  Atomics.store(words, lock >>> 2, 0);
}

export function withLock<Result>(lock: Address, work: () => Result): Result {
  acquireLock(lock);
  try {
    return work();
  } finally {
    releaseLock(lock);
  }
}
