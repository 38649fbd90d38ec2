/** Reads the entries of a range from sorted pages, on any thread. */
import type { RowId } from '../stamps.ts';
import type { Edge, Entry, KeyOrder, KeyRange } from './key-order.ts';
import { openPage, type PageReader } from './page-reader.ts';
import { firstPageReaching, type Page } from './run.ts';
import { partitionPoint, pointNearHigh, pointNearLow } from './search.ts';

/** One run's entries in a range. A page is opened only when the cursor gets to it. */
class Cursor {
  /** What is left of the current page. */
  private low = 0;
  private high = 0;
  private reader: PageReader | undefined;
  private nextEntry: Entry | undefined;
  private page: number;

  constructor(
    private readonly pages: readonly Page[],
    private readonly range: KeyRange,
    private readonly order: KeyOrder,
    private readonly backward: boolean,
  ) {
    this.page = backward
      ? partitionPoint(0, pages.length, (at) => order.compare(pages[at].first, range.end) < 0)
      : firstPageReaching(pages, range.start, order) - 1;
  }

  /** Whether any entry is left. */
  settle(): boolean {
    while (this.low === this.high) {
      this.pause();
      this.page += this.backward ? -1 : 1;
      if (this.page < 0 || this.page >= this.pages.length || !this.enterPage()) return false;
    }
    return true;
  }

  /** Once settled. */
  peek(): Entry {
    return (this.nextEntry ??= this.open().entryAt(this.backward ? this.high - 1 : this.low));
  }

  /** Once settled, takes from the current page at most so many entries, up to the edge. */
  take(rows: RowId[], most: number, stop?: Edge): void {
    const reader = this.open();
    this.nextEntry = undefined;
    if (this.backward) {
      let end = Math.max(this.low, this.high - most);
      if (stop) end = pointNearHigh(end, this.high - 1, (at) => reader.isBefore(at, stop));
      while (this.high > end) rows.push(reader.rowAt(--this.high));
    } else {
      let end = Math.min(this.high, this.low + most);
      if (stop) end = pointNearLow(this.low + 1, end, (at) => reader.isBefore(at, stop));
      while (this.low < end) rows.push(reader.rowAt(this.low++));
    }
  }

  /** Lets go of the current page's memory until the next call. */
  pause(): void {
    this.reader?.close();
    this.reader = undefined;
  }

  private open(): PageReader {
    return (this.reader ??= openPage(this.pages[this.page], this.order));
  }

  /** False when the page lies outside the range. */
  private enterPage(): boolean {
    const { order, range } = this;
    const { first, last, count } = this.pages[this.page];
    if (order.compare(first, range.end) >= 0 || order.compare(last, range.start) < 0) return false;
    const reader = this.open();
    const startsInside = order.compare(first, range.start) < 0;
    const endsInside = order.compare(last, range.end) >= 0;
    this.low = startsInside
      ? partitionPoint(0, count, (at) => reader.isBefore(at, range.start))
      : 0;
    this.high = endsInside
      ? pointNearLow(this.low, count, (at) => reader.isBefore(at, range.end))
      : count;
    return true;
  }
}

/** The entries of several runs in a range, merged. It holds no pin between calls. */
export class RangeReader {
  private readonly cursors: Cursor[] = [];

  constructor(
    runs: readonly (readonly Page[])[],
    range: KeyRange,
    private readonly order: KeyOrder,
    private readonly backward = false,
  ) {
    for (const pages of runs) {
      if (overlaps(pages, range, order)) {
        this.cursors.push(new Cursor(pages, range, order, backward));
      }
    }
  }

  /** Appends rows until the list is that long. False when the range has no more. */
  fill(rows: RowId[], length: number): boolean {
    const { cursors } = this;
    try {
      for (;;) {
        for (let at = cursors.length - 1; at >= 0; at--) {
          if (!cursors[at].settle()) cursors.splice(at, 1);
        }
        if (cursors.length === 0) return false;
        if (rows.length >= length) return true;
        this.takeFromLeader(rows, length - rows.length);
      }
    } finally {
      for (const cursor of cursors) cursor.pause();
    }
  }

  private takeFromLeader(rows: RowId[], most: number): void {
    const { cursors } = this;
    let leader = cursors[0];
    let runnerUp: Cursor | undefined;
    for (let at = 1; at < cursors.length; at++) {
      const cursor = cursors[at];
      if (this.leads(cursor, leader)) [leader, runnerUp] = [cursor, leader];
      else if (!runnerUp || this.leads(cursor, runnerUp)) runnerUp = cursor;
    }
    leader.take(rows, most, runnerUp?.peek());
  }

  private leads(cursor: Cursor, other: Cursor): boolean {
    return this.order.compare(cursor.peek(), other.peek()) < 0 !== this.backward;
  }
}

function overlaps(pages: readonly Page[], { start, end }: KeyRange, order: KeyOrder): boolean {
  return (
    pages.length > 0 &&
    order.compare(pages[0].first, end) < 0 &&
    order.compare(pages[pages.length - 1].last, start) >= 0
  );
}
