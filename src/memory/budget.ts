/** A budget's record: its count of pages, and after that the state of its buffer pool. */
import { SqlError } from '../errors/sql-error.ts';
import {
  type Address,
  fetchAndAdd,
  heapWords,
  NULL_ADDRESS,
  PAGE_SIZE,
  readAtomically,
  readWord,
} from './heap.ts';
import { allocateRun, freeRun } from './pages.ts';

// In pages.
export const USED = 0;
export const LIMIT = 4;

/** The pool's words start in a cache line of their own. */
export const POOL = 64;
export const BUDGET_SIZE = 128;

export function pagesFor(bytes: number): number {
  return Math.max(1, Math.ceil(bytes / PAGE_SIZE));
}

function charge(budget: Address, pages: number): boolean {
  for (;;) {
    const used = readAtomically(budget + USED);
    if (used + pages > readWord(budget + LIMIT)) return false;
    if (Atomics.compareExchange(heapWords, (budget + USED) >>> 2, used, used + pages) === used) {
      return true;
    }
  }
}

/** Evicts nothing. Gives the null address when there is no room. */
export function takePages(budget: Address, pages: number, sibling?: Address): Address {
  if (!charge(budget, pages)) return NULL_ADDRESS;
  const address = allocateRun(pages, sibling);
  if (address === NULL_ADDRESS) fetchAndAdd(budget + USED, -pages);
  return address;
}

export function returnPages(budget: Address, run: Address): void {
  fetchAndAdd(budget + USED, -freeRun(run));
}

export function heapFull(): SqlError {
  const detail = 'The shared heap has no free run of pages that is long enough.';
  return new SqlError('outOfMemory', 'out of memory', { detail });
}

/** Why so many pages could not be had. */
export function outOfMemory(budget: Address, pages: number): SqlError {
  const limit = readWord(budget + LIMIT);
  if (readAtomically(budget + USED) + pages <= limit) return heapFull();
  const detail = `The memory limit of ${Math.round((limit * PAGE_SIZE) / 2 ** 20)} MB is used up.`;
  return new SqlError('outOfMemory', 'out of memory', { detail });
}
