/**
 * A number for each row of a segment, most of them the same. The others are kept in one block:
 *
 *     | for every 16 rows, the number of their page, or zero | pages of 16 float64s |
 *
 * 1. A page holds the usual value before any row points to it, so a reader never meets a page that
 *    is half made.
 * 2. A block that is replaced stays as it was, which is right for every scan that was given it.
 */
import { type Address, alignUp, memory, NULL_ADDRESS } from '../../memory/heap.ts';
import { powerOfTwoAtLeast } from '../block-store.ts';
import type { Allocator } from '../ledger.ts';
import type { Stamp } from '../stamps.ts';

export const PAGE_ROWS = 16;
const STAMP_SIZE = 8;
const ENTRY_SIZE = 2;
const PAGE_BYTES = PAGE_ROWS * STAMP_SIZE;

const entries = new Uint16Array(memory.buffer);
const stamps = new Float64Array(memory.buffer);

/** Plain data. */
export interface StampView {
  readonly usual: Stamp;
  /** The null address when every row has the usual value. */
  readonly directory: Address;
  readonly pages: Address;
}

/** Whether this row, or another of its 16, may have something but the usual value. */
export function hasPage({ directory }: StampView, offset: number): boolean {
  return directory !== NULL_ADDRESS && entries[(directory >>> 1) + (offset >>> 4)] !== 0;
}

export function stampAt({ usual, directory, pages }: StampView, offset: number): Stamp {
  if (directory === NULL_ADDRESS) return usual;
  const page = entries[(directory >>> 1) + (offset >>> 4)];
  return page === 0 ? usual : stamps[(pages >>> 3) + (page - 1) * PAGE_ROWS + (offset & 15)];
}

export function uniformStamps(usual: Stamp): StampView {
  return { usual, directory: NULL_ADDRESS, pages: NULL_ADDRESS };
}

/** On the main thread. A method that runs out of memory has changed nothing. */
export class StampColumn {
  view: StampView;
  private pageCount = 0;
  private pageCapacity = 0;

  constructor(
    private readonly allocator: Allocator,
    private rowCapacity: number,
    usual: Stamp,
    /** Called whenever `view` is replaced. */
    private readonly onNewView: () => void,
  ) {
    this.view = uniformStamps(usual);
  }

  get isUniform(): boolean {
    return this.pageCount === 0;
  }

  get(offset: number): Stamp {
    return stampAt(this.view, offset);
  }

  /** Allocates only the first time that one of 16 rows departs from the usual value. */
  set(offset: number, stamp: Stamp): void {
    if (!hasPage(this.view, offset)) {
      if (stamp === this.view.usual) return;
      if (this.pageCount === this.pageCapacity) this.rebuild(this.rowCapacity, this.pagedOffsets());
      entries[(this.view.directory >>> 1) + (offset >>> 4)] = ++this.pageCount;
    }
    stamps[pageIndex(this.view, offset) + (offset & 15)] = stamp;
  }

  /** Gives every row the stamp, and frees the block. */
  fill(stamp: Stamp): void {
    if (this.view.directory !== NULL_ADDRESS) this.allocator.release(this.view.directory);
    this.view = uniformStamps(stamp);
    this.pageCount = this.pageCapacity = 0;
    this.onNewView();
  }

  /** Makes room for this many rows. */
  extend(rowCapacity: number): void {
    if (rowCapacity <= this.rowCapacity) return;
    if (this.isUniform) this.rowCapacity = rowCapacity;
    else this.rebuild(rowCapacity, this.pagedOffsets());
  }

  /** The first row of each page, ascending. */
  pagedOffsets(): number[] {
    const offsets = [];
    for (let offset = 0; offsets.length < this.pageCount; offset += PAGE_ROWS) {
      if (hasPage(this.view, offset)) offsets.push(offset);
    }
    return offsets;
  }

  /** Lets the rows outside these pages go back to the usual value, when that is worth a copy. */
  shrinkTo(offsets: readonly number[]): void {
    if (this.isUniform) return;
    if (offsets.length === 0) this.fill(this.view.usual);
    else if (2 * offsets.length <= this.pageCount) this.rebuild(this.rowCapacity, offsets);
  }

  private rebuild(rowCapacity: number, kept: readonly number[]): void {
    const { view: old } = this;
    const mostPages = Math.ceil(rowCapacity / PAGE_ROWS);
    const directoryBytes = alignUp(mostPages * ENTRY_SIZE, STAMP_SIZE);
    const wantedBytes = directoryBytes + Math.ceil(1.5 * kept.length + 1) * PAGE_BYTES;
    const room = Math.floor((powerOfTwoAtLeast(wantedBytes) - directoryBytes) / PAGE_BYTES);
    const pageCapacity = Math.min(room, mostPages);
    const directory = this.allocator.allocate(directoryBytes + pageCapacity * PAGE_BYTES);
    const view = { usual: old.usual, directory, pages: directory + directoryBytes };
    const start = view.pages >>> 3;
    entries.fill(0, directory >>> 1, view.pages >>> 1);
    stamps.fill(old.usual, start + kept.length * PAGE_ROWS, start + pageCapacity * PAGE_ROWS);
    kept.forEach((offset, page) => {
      const [source, target] = [pageIndex(old, offset), start + page * PAGE_ROWS];
      for (let row = 0; row < PAGE_ROWS; row++) stamps[target + row] = stamps[source + row];
      entries[(directory >>> 1) + (offset >>> 4)] = page + 1;
    });
    this.fill(old.usual);
    this.view = view;
    this.rowCapacity = rowCapacity;
    this.pageCount = kept.length;
    this.pageCapacity = pageCapacity;
    this.onNewView();
  }
}

function pageIndex({ directory, pages }: StampView, offset: number): number {
  return (pages >>> 3) + (entries[(directory >>> 1) + (offset >>> 4)] - 1) * PAGE_ROWS;
}
