/**
 * The allocator under everything: runs of whole pages, for any thread. Its records lie in the heap
 * itself, and all zeroes is their empty state.
 *
 * Each run belongs to a ring, so that an owner's runs can be freed whole, even those taken by a
 * worker that has died.
 */
import { type Address, memory, NULL_ADDRESS, PAGE_COUNT, PAGE_SIZE } from './heap.ts';
import { acquireLock, releaseLock } from './lock.ts';

const records = (page: number, length: number) =>
  new Int32Array(memory.buffer, page * PAGE_SIZE, length);

const LOCK: Address = PAGE_SIZE;
/** For `frame.ts`: the last serial number given to an image. */
export const LAST_SERIAL: Address = PAGE_SIZE + 64;
const usedBits = records(2, PAGE_COUNT / 32);
const runLengths = records(4, PAGE_COUNT);
const nextRuns = records(8, PAGE_COUNT);
const previousRuns = records(12, PAGE_COUNT);
/** For `pieces.ts`: how many pieces lie on each page. */
export const pieceCounts = records(16, PAGE_COUNT);

/** The pages before it hold the records. */
const FIRST_PAGE = 32;
/** The pages from it on stay unused, so that a kernel may read a little past any value. */
const END_PAGE = PAGE_COUNT - 32;

/** A full budget leaves these for what it doesn't count, such as a new thread's kernel arguments. */
const SPARE_PAGES = 256;

export const USABLE_BYTES = (END_PAGE - FIRST_PAGE - SPARE_PAGES) * PAGE_SIZE;

/** First fit, which keeps reusing the pages that are already resident. */
function findFreeRun(length: number): number {
  let start = FIRST_PAGE;
  let page = FIRST_PAGE;
  while (page < END_PAGE) {
    const ahead = usedBits[page >>> 5] >> (page & 31);
    const used = (ahead & 1) === 1;
    const changes = used ? ~ahead : ahead;
    page += changes === 0 ? 32 - (page & 31) : 31 - Math.clz32(changes & -changes);
    if (used) start = page;
    else if (page - start >= length) return start;
  }
  return 0;
}

function flipBits(start: number, length: number): void {
  for (let page = start; page < start + length; page++) usedBits[page >>> 5] ^= 1 << (page & 31);
}

/** Joins the ring of `sibling`, or starts a ring. Gives the null address when the heap is full. */
export function allocateRun(length: number, sibling: Address = NULL_ADDRESS): Address {
  acquireLock(LOCK);
  const run = findFreeRun(length);
  if (run !== 0) {
    flipBits(run, length);
    runLengths[run] = length;
    const previous = sibling === NULL_ADDRESS ? run : sibling / PAGE_SIZE;
    const next = previous === run ? run : nextRuns[previous];
    nextRuns[previous] = previousRuns[next] = run;
    nextRuns[run] = next;
    previousRuns[run] = previous;
  }
  releaseLock(LOCK);
  return run * PAGE_SIZE;
}

function unlink(run: number): number {
  const length = runLengths[run];
  flipBits(run, length);
  runLengths[run] = 0;
  nextRuns[previousRuns[run]] = nextRuns[run];
  previousRuns[nextRuns[run]] = previousRuns[run];
  return length;
}

function runAt(address: Address): number {
  const run = address / PAGE_SIZE;
  if (!(runLengths[run] > 0)) throw new Error(`no run of pages starts at ${address}`);
  return run;
}

/** Makes each page of a run a run of its own, in the same ring. */
export function splitRun(address: Address): void {
  const first = runAt(address);
  acquireLock(LOCK);
  const last = first + runLengths[first] - 1;
  const next = nextRuns[first];
  runLengths.fill(1, first, last + 1);
  for (let page = first; page <= last; page++) {
    nextRuns[page] = page < last ? page + 1 : next;
    previousRuns[nextRuns[page]] = page;
  }
  releaseLock(LOCK);
}

/** Gives the number of pages freed. */
export function freeRun(address: Address): number {
  const run = runAt(address);
  acquireLock(LOCK);
  const length = unlink(run);
  releaseLock(LOCK);
  return length;
}

export function pagesInRing(address: Address): number {
  const first = runAt(address);
  acquireLock(LOCK);
  let length = runLengths[first];
  for (let run = nextRuns[first]; run !== first; run = nextRuns[run]) length += runLengths[run];
  releaseLock(LOCK);
  return length;
}

/** Gives the number of pages freed. */
export function freeRing(address: Address): number {
  const first = runAt(address);
  acquireLock(LOCK);
  let length = 0;
  while (nextRuns[first] !== first) length += unlink(nextRuns[first]);
  length += unlink(first);
  releaseLock(LOCK);
  return length;
}
