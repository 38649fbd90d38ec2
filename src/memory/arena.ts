import { SqlError } from '../errors/sql-error.ts';
import {
  type Address,
  fetchAndAdd,
  NULL_ADDRESS,
  PAGE_SIZE,
  readAtomically,
  readWord,
  writeWord,
} from './heap.ts';
import { allocateRun, freeRing, freeRun, USABLE_BYTES } from './pages.ts';

// A budget's record, in pages.
const USED = 0;
const LIMIT = 4;

function outOfMemory(detail: string): SqlError {
  return new SqlError('outOfMemory', 'out of memory', { detail });
}

const HEAP_FULL = 'The shared heap has no free run of pages that is long enough.';

/** One server's allowance, which tables and queries on all threads draw on. */
export class MemoryBudget {
  readonly record: Address = allocateRun(1);

  constructor(limitBytes: number = USABLE_BYTES) {
    if (this.record === NULL_ADDRESS) throw outOfMemory(HEAP_FULL);
    writeWord(this.record + USED, 0);
    writeWord(this.record + LIMIT, Math.floor(Math.min(limitBytes, USABLE_BYTES) / PAGE_SIZE));
  }

  get usedBytes(): number {
    return readAtomically(this.record + USED) * PAGE_SIZE;
  }

  get limitBytes(): number {
    return readWord(this.record + LIMIT) * PAGE_SIZE;
  }

  /** After the last of its arenas. */
  dispose(): void {
    freeRun(this.record);
  }
}

function allocateWithin(budget: Address, bytes: number, sibling?: Address): Address {
  const pages = Math.max(1, Math.ceil(bytes / PAGE_SIZE));
  const limit = readWord(budget + LIMIT);
  const charge = Math.min(pages, limit + 1);
  const fits = fetchAndAdd(budget + USED, charge) + pages <= limit;
  const address = fits ? allocateRun(pages, sibling) : NULL_ADDRESS;
  if (address !== NULL_ADDRESS) return address;
  fetchAndAdd(budget + USED, -charge);
  const megabytes = Math.round((limit * PAGE_SIZE) / 2 ** 20);
  throw outOfMemory(fits ? HEAP_FULL : `The memory limit of ${megabytes} MB is used up.`);
}

/** Memory with one lifetime, such as a query's. Any thread may use it, through its handle. */
export class Arena {
  /** The handle is the first page, which holds the budget's address. */
  constructor(readonly handle: Address) {}

  static create(budget: Pick<MemoryBudget, 'record'>): Arena {
    const handle = allocateWithin(budget.record, PAGE_SIZE);
    writeWord(handle, budget.record);
    return new Arena(handle);
  }

  /** Whole pages, with whatever bytes they last held. For small pieces, use a region. */
  allocate(bytes: number): Address {
    return allocateWithin(readWord(this.handle), bytes, this.handle);
  }

  free(address: Address): void {
    fetchAndAdd(readWord(this.handle) + USED, -freeRun(address));
  }

  /** Frees everything. No thread may still be using it. */
  dispose(): void {
    const budget = readWord(this.handle);
    fetchAndAdd(budget + USED, -freeRing(this.handle));
  }
}
