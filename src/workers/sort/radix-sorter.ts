import { fillBytes } from '../../kernels/fill.ts';
import { type Address, heapBytes, memory, POINTER_SIZE, writeWord } from '../../memory/heap.ts';
import type { Workspace } from '../../memory/workspace.ts';
import { type Batch, createBatch } from '../../vectors/batch.ts';
import { isNullable, VARYING_SCALE, type Vector } from '../../vectors/vector.ts';
import { pointedFields, type RowLayout } from '../rows/row-layout.ts';
import { batchChunks, rowCountOf, type RowSet } from '../rows/row-set.ts';
import { PAUSE, type Resumable } from '../stream.ts';
import type { OrderKey } from './order.ts';
import {
  BREAK_SIZE,
  COUNTS_SIZE,
  ENTRIES_IN_STEP,
  falseTieSite,
  FEW_ENTRIES,
  makeEntries,
  markBreaks,
  RANGE_SIZE,
  type SortSpace,
  splitRanges,
  startRunsSite,
  TIED,
} from './radix-kernels.ts';
import { ENTRY_SIZE, listRows, mergeSite } from './sort-kernels.ts';

const PREFIX_BYTES = 8;
/** Texts that agree in more bytes than this are compared whole. */
const MOST_RADIX_BYTES = 32;

/** Stored rows in their order. It lasts as long as the workspace. */
export interface OrderedRows {
  readonly count: number;
  /** The rows' addresses, which are their numbers in `fields`. */
  readonly addresses: Uint32Array;
  readonly fields: readonly Vector[];
  /**
   * For each row, the first key in which it differs from the row before, or more than any if it
   * doesn't. It is zero for the first row, and after the last.
   */
  readonly breaks: Uint16Array;
}

/** A stable sort, one key after the other, which also tells where the keys change. */
export function* orderRows(
  rows: RowSet,
  layout: RowLayout,
  keys: readonly OrderKey[],
  workspace: Workspace,
): Resumable<OrderedRows> {
  const count = rowCountOf(rows);
  const fields = pointedFields(layout.fields, rows.facts);
  const sort = new RadixSort(count, workspace);
  yield* sort.load(rows, layout);
  for (const [index, key] of keys.entries()) yield* sort.refine(index, key, fields[key.field]);
  return { count, fields, breaks: sort.breaks, addresses: sort.finish() };
}

/** Whether equal prefixes mean equal values. A NULL's prefix is also that of a 64-bit extreme. */
function hasExactPrefix(field: Vector): boolean {
  if (field.layout === 'text' || field.layout === 'blob') return false;
  return field.scale !== VARYING_SCALE && (field.width < 8 || !isNullable(field));
}

class RadixSort {
  readonly breaks: Uint16Array;
  private readonly space: SortSpace;

  constructor(
    private readonly count: number,
    private readonly workspace: Workspace,
  ) {
    const entriesSize = count * ENTRY_SIZE;
    const pendingSize = (Math.ceil(count / FEW_ENTRIES) + 1) * RANGE_SIZE;
    const entries = workspace.allocate(2 * entriesSize + COUNTS_SIZE + pendingSize);
    const [spare, counts] = [entries + entriesSize, entries + 2 * entriesSize];
    const breaks = workspace.region.allocate((count + 1) * BREAK_SIZE);
    this.space = { entries, spare, counts, breaks, pending: counts + COUNTS_SIZE };
    writeWord(this.space.pending, 0);
    fillBytes(breaks, count * BREAK_SIZE, TIED & 0xff);
    this.breaks = new Uint16Array(memory.buffer, breaks, count + 1);
    this.breaks[0] = this.breaks[count] = 0;
  }

  *load(rows: RowSet, layout: RowLayout): Resumable {
    let { entries } = this.space;
    for (const { address, count } of batchChunks(rows.chunks, layout)) {
      makeEntries({ entries, firstRow: address, rowSize: layout.size, count });
      entries += count * ENTRY_SIZE;
      yield PAUSE;
    }
  }

  /** Sorts each run by one more key. */
  *refine(index: number, key: OrderKey, field: Vector): Resumable {
    const batch = createBatch([field], 0);
    const radixBytes = field.layout === 'text' ? MOST_RADIX_BYTES : PREFIX_BYTES;
    const find = this.falseTies(key, batch);
    for (let skipped = 0; skipped < radixBytes; skipped += PREFIX_BYTES) {
      yield* this.sortByPrefix(index, key, batch, skipped);
      if (hasExactPrefix(field) || (yield* find(1, this.count)) === this.count) return;
    }
    yield* this.sortByComparing(index, key, batch);
  }

  finish(): Uint32Array {
    const { count, space, workspace } = this;
    const rows = workspace.region.allocate(count * POINTER_SIZE);
    listRows({ entries: space.entries, count, rows });
    workspace.free(space.entries);
    return new Uint32Array(memory.buffer, rows, count);
  }

  private *sortByPrefix(index: number, key: OrderKey, batch: Batch, skipped: number): Resumable {
    const { space, count } = this;
    const startRuns = startRunsSite(key);
    for (let from = 0; from < count;) {
      const to = Math.min(count, from + ENTRIES_IN_STEP);
      const next = startRuns.run({ space, batch, from, to, skipped });
      while (splitRanges(space) > 0) yield PAUSE;
      markBreaks({ space, from: from + 1, to: next, key: index });
      from = next;
      yield PAUSE;
    }
  }

  /** A search for the first entry that is tied although its key differs. It gives `end` for none. */
  private falseTies(key: OrderKey, batch: Batch) {
    const [site, { space }] = [falseTieSite(key), this];
    return function* (start: number, end: number): Resumable<number> {
      for (let from = start; from < end; from += ENTRIES_IN_STEP) {
        const to = Math.min(end, from + ENTRIES_IN_STEP);
        const found = site.run({ space, batch, from, to, skipped: 0 });
        if (found < to) return found;
        yield PAUSE;
      }
      return end;
    };
  }

  private *sortByComparing(index: number, key: OrderKey, batch: Batch): Resumable {
    const { breaks, count } = this;
    const find = this.falseTies(key, batch);
    const merge = mergeSite([key]);
    for (let end = yield* find(1, count); end < count; end = yield* find(end, count)) {
      let start = end;
      while (breaks[start] === TIED) start--;
      while (breaks[end] === TIED) end++;
      yield* this.mergeSort(merge, batch, start, end - start);
      for (let at = yield* find(start, end); at < end; at = yield* find(at + 1, end)) {
        breaks[at] = index;
        if (at % ENTRIES_IN_STEP === 0) yield PAUSE;
      }
    }
  }

  private *mergeSort(
    merge: ReturnType<typeof mergeSite>,
    batch: Batch,
    first: number,
    count: number,
  ): Resumable {
    const home = this.space.entries + first * ENTRY_SIZE;
    let [source, target]: Address[] = [home, this.space.spare];
    for (let length = 1; length < count; length *= 2) {
      const step = Math.max(2 * length, ENTRIES_IN_STEP);
      for (let from = 0; from < count; from += step) {
        const offset = from * ENTRY_SIZE;
        const pairs = {
          count: Math.min(step, count - from),
          leftLength: length,
          rightLength: length,
        };
        merge.run({ batch, source: source + offset, target: target + offset, ...pairs });
        yield PAUSE;
      }
      [source, target] = [target, source];
    }
    if (source !== home) heapBytes.copyWithin(home, source, source + count * ENTRY_SIZE);
  }
}
