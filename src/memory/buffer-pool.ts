/**
 * A budget's cache of images, which gives way to any allocation. Its state is in the heap, so any
 * thread fills it and evicts from it.
 *
 * 1. The clock's ring holds just the resident images that can be loaded again.
 * 2. The ring and the cursors change under the pool's lock. No image is read or written under it.
 * 3. Locks are taken in this order: an arena's, the pool's, the page allocator's.
 */
import { heapFull, LIMIT, outOfMemory, pagesFor, POOL, takePages } from './budget.ts';
import {
  frameBudget,
  frameImage,
  frameSize,
  isResident,
  NEXT_FRAME,
  PREVIOUS_FRAME,
  publishImage,
  REFERENCED,
  withdrawImage,
} from './frame.ts';
import { type Address, alignUp, NULL_ADDRESS, PAGE_SIZE, readWord, writeWord } from './heap.ts';
import { withLock } from './lock.ts';
import { allocateRun, freeRun } from './pages.ts';
import { closeCursor, CURSOR_SIZE, cutPiece, freePiece, openCursor, roomAt } from './pieces.ts';

const LOCK = POOL;
const HAND = POOL + 4;
const RING_LENGTH = POOL + 8;
const RING_BYTES = POOL + 12;
// Pieces that differ in size or lifetime are kept apart, so that pages empty together.
const RECORDS = POOL + 16;
const SMALL_IMAGES = RECORDS + CURSOR_SIZE;
const LARGE_IMAGES = SMALL_IMAGES + CURSOR_SIZE;

const ALIGNMENT = 16;
const LARGEST_SMALL_IMAGE = PAGE_SIZE / 16;

/** Large images are cut from this many pages at a time, or from this share of a small budget. */
const MOST_STOCK_PAGES = 64;
const STOCK_SHARE = 1 / 64;

/** Of the images that would give way, those pinned at the moment included. */
export function evictableBytes(budget: Address): number {
  return readWord(budget + RING_BYTES);
}

function joinRing(budget: Address, frame: Address): void {
  if (readWord(frame + NEXT_FRAME) !== NULL_ADDRESS) return;
  const hand = readWord(budget + HAND) || frame;
  const last = hand === frame ? frame : readWord(hand + PREVIOUS_FRAME);
  writeWord(last + NEXT_FRAME, frame);
  writeWord(hand + PREVIOUS_FRAME, frame);
  writeWord(frame + NEXT_FRAME, hand);
  writeWord(frame + PREVIOUS_FRAME, last);
  writeWord(budget + HAND, hand);
  writeWord(budget + RING_LENGTH, readWord(budget + RING_LENGTH) + 1);
  writeWord(budget + RING_BYTES, evictableBytes(budget) + frameSize(frame));
}

function leaveRing(budget: Address, frame: Address): void {
  const [next, previous] = [readWord(frame + NEXT_FRAME), readWord(frame + PREVIOUS_FRAME)];
  if (next === NULL_ADDRESS) return;
  writeWord(previous + NEXT_FRAME, next);
  writeWord(next + PREVIOUS_FRAME, previous);
  writeWord(frame + NEXT_FRAME, NULL_ADDRESS);
  if (readWord(budget + HAND) === frame) {
    writeWord(budget + HAND, next === frame ? NULL_ADDRESS : next);
  }
  writeWord(budget + RING_LENGTH, readWord(budget + RING_LENGTH) - 1);
  writeWord(budget + RING_BYTES, evictableBytes(budget) - frameSize(frame));
}

function cursorFor(budget: Address, imageSize: number): Address {
  return budget + (imageSize <= LARGEST_SMALL_IMAGE ? SMALL_IMAGES : LARGE_IMAGES);
}

function dropImage(budget: Address, frame: Address): boolean {
  if (!withdrawImage(frame)) return false;
  leaveRing(budget, frame);
  freePiece(budget, cursorFor(budget, frameSize(frame)), frameImage(frame), frameSize(frame));
  return true;
}

/** The first turn of the hand spares the images used since it last came by; the second doesn't. */
function evictOne(budget: Address): boolean {
  const length = readWord(budget + RING_LENGTH);
  for (let step = 0; step < 2 * length; step++) {
    const frame = readWord(budget + HAND);
    const isSpared = step < length && readWord(frame + REFERENCED) !== 0;
    if (!isSpared && dropImage(budget, frame)) return true;
    writeWord(frame + REFERENCED, 0);
    writeWord(budget + HAND, readWord(frame + NEXT_FRAME));
  }
  return false;
}

function takeByEvicting(budget: Address, pages: number, sibling?: Address): Address {
  if (pages > readWord(budget + LIMIT)) return NULL_ADDRESS;
  for (;;) {
    const run = takePages(budget, pages, sibling);
    if (run !== NULL_ADDRESS) return run;
    if (!evictOne(budget) && !closeCursor(budget, budget + LARGE_IMAGES)) return NULL_ADDRESS;
  }
}

/** Pages for any use, in the ring of `sibling`. Images are evicted until they fit the budget. */
export function allocatePages(budget: Address, pages: number, sibling?: Address): Address {
  const run =
    takePages(budget, pages, sibling) ||
    withLock(budget + LOCK, () => takeByEvicting(budget, pages, sibling));
  if (run === NULL_ADDRESS) throw outOfMemory(budget, pages);
  return run;
}

function borrowByEvicting(budget: Address, pages: number): Address {
  for (;;) {
    const run = allocateRun(pages, budget);
    if (run !== NULL_ADDRESS) return run;
    if (!evictOne(budget)) throw heapFull();
  }
}

/**
 * Memory for the length of a call, which the budget doesn't count: writing images out is how a full
 * budget gets room again, so that must not need any.
 */
export function withScratch<Result>(
  budget: Address,
  bytes: number,
  use: (scratch: Address) => Result,
): Result {
  const pages = pagesFor(bytes);
  const run =
    allocateRun(pages, budget) || withLock(budget + LOCK, () => borrowByEvicting(budget, pages));
  try {
    return use(run);
  } finally {
    freeRun(run);
  }
}

function stockPages(budget: Address, cursor: Address): number {
  if (cursor !== budget + LARGE_IMAGES) return 1;
  return Math.min(MOST_STOCK_PAGES, Math.floor(readWord(budget + LIMIT) * STOCK_SHARE));
}

/** The pool's pages are in the ring of the budget's own, and so are freed with it. */
function restock(budget: Address, cursor: Address, size: number): void {
  closeCursor(budget, cursor);
  const least = pagesFor(size);
  for (const pages of [Math.max(least, stockPages(budget, cursor)), least]) {
    const run = takeByEvicting(budget, pages, budget);
    if (run !== NULL_ADDRESS) return openCursor(cursor, run, pages);
  }
  throw outOfMemory(budget, least);
}

function allocatePiece(budget: Address, cursor: Address, size: number): Address {
  return withLock(budget + LOCK, () => {
    if (roomAt(cursor) < size) restock(budget, cursor, size);
    return cutPiece(cursor, size);
  });
}

/** A small piece that any thread may free, such as the home of some frames. It is never evicted. */
export function allocateRecord(budget: Address, bytes: number): Address {
  return allocatePiece(budget, budget + RECORDS, alignUp(bytes, ALIGNMENT));
}

export function freeRecord(budget: Address, record: Address, bytes: number): void {
  const size = alignUp(bytes, ALIGNMENT);
  withLock(budget + LOCK, () => freePiece(budget, budget + RECORDS, record, size));
}

/** Gives a frame the image that `write` makes, unless another thread has come first. */
export function fillFrame(frame: Address, bytes: number, write: (image: Address) => void): void {
  const budget = frameBudget(frame);
  const size = alignUp(bytes, ALIGNMENT);
  const cursor = cursorFor(budget, size);
  const image = allocatePiece(budget, cursor, size);
  let isWritten = false;
  try {
    write(image);
    isWritten = true;
  } finally {
    withLock(budget + LOCK, () => {
      if (isWritten && !isResident(frame)) publishImage(frame, image, size);
      else freePiece(budget, cursor, image, size);
    });
  }
}

/** Says that the image which is in the frame now can be loaded again. */
export function allowEviction(frame: Address): void {
  const budget = frameBudget(frame);
  withLock(budget + LOCK, () => {
    if (isResident(frame)) joinRing(budget, frame);
  });
}

/** Before the frame itself is freed. It must not be pinned. */
export function emptyFrame(frame: Address): void {
  const budget = frameBudget(frame);
  withLock(budget + LOCK, () => dropImage(budget, frame));
}
