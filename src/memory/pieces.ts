/**
 * Pieces of any size, packed end to end across page boundaries and freed one by one. A page goes
 * back to the budget when the last piece on it does. The caller holds the pool's lock.
 *
 * A cursor is two words: the next free byte, and the end of the pages that it has in hand.
 */
import { returnPages } from './budget.ts';
import { type Address, alignUp, NULL_ADDRESS, PAGE_SIZE, readWord, writeWord } from './heap.ts';
import { pieceCounts, splitRun } from './pages.ts';

const NEXT = 0;
const END = 4;
export const CURSOR_SIZE = 8;

const pageOf = (address: Address) => Math.floor(address / PAGE_SIZE);

export function roomAt(cursor: Address): number {
  return readWord(cursor + END) - readWord(cursor + NEXT);
}

/** Gives back the pages in hand that no piece has touched, and tells whether there were any. */
export function closeCursor(budget: Address, cursor: Address): boolean {
  const [first, end] = [alignUp(readWord(cursor + NEXT), PAGE_SIZE), readWord(cursor + END)];
  for (let page = first; page < end; page += PAGE_SIZE) returnPages(budget, page);
  writeWord(cursor + NEXT, NULL_ADDRESS);
  writeWord(cursor + END, NULL_ADDRESS);
  return first < end;
}

/** The cursor must be closed. */
export function openCursor(cursor: Address, run: Address, pages: number): void {
  splitRun(run);
  pieceCounts.fill(0, pageOf(run), pageOf(run) + pages);
  writeWord(cursor + NEXT, run);
  writeWord(cursor + END, run + pages * PAGE_SIZE);
}

/** There must be room. */
export function cutPiece(cursor: Address, size: number): Address {
  const piece = readWord(cursor + NEXT);
  writeWord(cursor + NEXT, piece + size);
  for (let page = pageOf(piece); page <= pageOf(piece + size - 1); page++) pieceCounts[page]++;
  return piece;
}

/** `cursor` is the one that cut it, which must not go on in a page that is given back. */
export function freePiece(budget: Address, cursor: Address, piece: Address, size: number): void {
  for (let page = pageOf(piece); page <= pageOf(piece + size - 1); page++) {
    if (--pieceCounts[page] > 0) continue;
    if (page === pageOf(readWord(cursor + NEXT) - 1)) closeCursor(budget, cursor);
    returnPages(budget, page * PAGE_SIZE);
  }
}
