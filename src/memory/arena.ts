import { BUDGET_SIZE, heapFull, LIMIT, pagesFor, returnPages, USED } from './budget.ts';
import { allocatePages, evictableBytes } from './buffer-pool.ts';
import {
  type Address,
  fetchAndAdd,
  heapBytes,
  NULL_ADDRESS,
  PAGE_SIZE,
  readAtomically,
  readWord,
  writeWord,
} from './heap.ts';
import { allocateRun, freeRing, pagesInRing, USABLE_BYTES } from './pages.ts';
import { initializePinSlots, releaseNotedPins } from './pin-slots.ts';

/** One server's allowance, which the buffer pool and queries on all threads draw on. */
export class MemoryBudget {
  readonly record: Address = allocateRun(1);

  constructor(limitBytes: number = USABLE_BYTES) {
    if (this.record === NULL_ADDRESS) throw heapFull();
    heapBytes.fill(0, this.record, this.record + BUDGET_SIZE);
    writeWord(this.record + LIMIT, Math.floor(Math.min(limitBytes, USABLE_BYTES) / PAGE_SIZE));
  }

  /** With the buffer pool, which gives way when others need the room. */
  get usedBytes(): number {
    return readAtomically(this.record + USED) * PAGE_SIZE;
  }

  get limitBytes(): number {
    return readWord(this.record + LIMIT) * PAGE_SIZE;
  }

  /** What could be allocated now, by emptying the buffer pool if need be. */
  get availableBytes(): number {
    return this.limitBytes - this.usedBytes + evictableBytes(this.record);
  }

  /** After the last of its arenas. The buffer pool goes with it. */
  dispose(): void {
    freeRing(this.record);
  }
}

/** Memory with one lifetime, such as a query's. Any thread may use it, through its handle. */
export class Arena {
  /** The handle is the first page, which holds the budget's address and the notes of pins. */
  constructor(readonly handle: Address) {}

  static create(budget: Pick<MemoryBudget, 'record'>): Arena {
    const handle = allocatePages(budget.record, 1);
    writeWord(handle, budget.record);
    initializePinSlots(handle);
    return new Arena(handle);
  }

  /** The record of its budget. */
  get budget(): Address {
    return readWord(this.handle);
  }

  /** Counts its runs one by one. */
  get usedBytes(): number {
    return pagesInRing(this.handle) * PAGE_SIZE;
  }

  /** Whole pages, with whatever bytes they last held. For small pieces, use a region. */
  allocate(bytes: number): Address {
    return allocatePages(this.budget, pagesFor(bytes), this.handle);
  }

  free(address: Address): void {
    returnPages(this.budget, address);
  }

  /** Frees everything, and lets go of its users' pins. No thread may still be using it. */
  dispose(): void {
    const { budget } = this;
    releaseNotedPins(this.handle);
    fetchAndAdd(budget + USED, -freeRing(this.handle));
  }
}
