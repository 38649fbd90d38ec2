/**
 * The steps of a radix sort of entries (`sort-kernels.ts`). A **run** is a stretch of entries that
 * tie on all keys so far. Every step keeps the order of equal entries.
 */
import { smaller } from '../../kernels/bytes.ts';
import { notDistinct } from '../../kernels/compare.ts';
import { columnReader, type Item } from '../../kernels/item.ts';
import { fixedKernel, type KernelBuilder, KernelCache, KernelSite } from '../../kernels/kernel.ts';
import { type Address, POINTER_SIZE } from '../../memory/heap.ts';
import { BIGINT } from '../../types/sql-type.ts';
import type { Batch } from '../../vectors/batch.ts';
import type { I32, I64 } from '../../wasm/code.ts';
import type { FunctionBuilder } from '../../wasm/function-builder.ts';
import { element, i32, i64, v128 } from '../../wasm/instructions.ts';
import { type OrderKey, prefixOf } from './order.ts';
import { ENTRY_ROW, ENTRY_SIZE } from './sort-kernels.ts';

/** The break of an entry that equals the one before it. */
export const TIED = 0xffff;
export const BREAK_SIZE = 2;
/** Up to this many entries are sorted by insertion. */
export const FEW_ENTRIES = 24;
export const RANGE_SIZE = 2 * POINTER_SIZE;

const MOST_DIGIT_BITS = 11;
export const COUNTS_SIZE = 4 * 2 ** MOST_DIGIT_BITS;

/** A kernel returns once it has been through so many entries. */
export const ENTRIES_IN_STEP = 2 ** 16;

export interface SortSpace {
  readonly entries: Address;
  /** As long as `entries`. */
  readonly spare: Address;
  /** For each entry, and after the last, the first key in which it differs from the one before. */
  readonly breaks: Address;
  readonly counts: Address;
  /** A stack of ranges still to sort, as pairs of addresses. Its first word is their number. */
  readonly pending: Address;
}

interface Stretch {
  readonly space: SortSpace;
  readonly from: number;
  readonly to: number;
}

/** The batch has no rows, only the key's pointed field. */
interface KeyStretch extends Stretch {
  readonly batch: Batch;
  /** The bytes of a text that earlier rounds have sorted by. */
  readonly skipped: number;
}

const isTied = (breaks: I32, index: I32) =>
  i32.equal(i32.load16Unsigned(element(breaks, index, BREAK_SIZE)), TIED);

export const makeEntries = fixedKernel<{
  entries: Address;
  firstRow: Address;
  rowSize: number;
  count: number;
}>((code) => {
  const entries = code.argument((input) => input.entries);
  const row = code.argument((input) => input.firstRow);
  const rowSize = code.argument((input) => input.rowSize);
  const count = code.argument((input) => input.count);
  code.for(0, count, (index) => {
    code.emit(i32.store(element(entries, index, ENTRY_SIZE), row, ENTRY_ROW));
    code.increment(row, rowSize);
  });
});

function insertionSort(code: FunctionBuilder, start: I32, end: I32): void {
  const insert = (next: I32) => {
    const [entry, prefix] = [code.let(v128.load(next)), code.let(i64.load(next))];
    const hole = code.let(next);
    code.while(i32.greaterUnsigned(hole, start), (found) => {
      const before = code.let(i32.subtract(hole, ENTRY_SIZE));
      code.jump(found, i64.atMost(i64.load(before), prefix));
      code.emit(v128.store(hole, v128.load(before)));
      code.set(hole, before);
    });
    code.emit(v128.store(hole, entry));
  };
  code.for(i32.add(start, ENTRY_SIZE), end, insert, ENTRY_SIZE);
}

function sortOrDefer(code: FunctionBuilder, start: I32, end: I32, pending: I32): void {
  code.if(
    i32.atMostUnsigned(i32.subtract(end, start), FEW_ENTRIES * ENTRY_SIZE),
    () => insertionSort(code, start, end),
    () => {
      const depth = code.let(i32.add(i32.load(pending), 1));
      const range = code.let(element(pending, depth, RANGE_SIZE));
      code.emit(i32.store(pending, depth));
      code.emit(i32.store(range, start));
      code.emit(i32.store(range, end, POINTER_SIZE));
    },
  );
}

/** All of a field's numerics have one scale when it is read as exact, so their digits sort them. */
function roundPrefix(code: FunctionBuilder, item: Item, key: OrderKey, skipped: I32): I64 {
  if (item.form === 'exact') return prefixOf(code, { ...item, type: BIGINT }, key);
  if (item.form !== 'bytes') return prefixOf(code, item, key);
  const passed = code.let(smaller(item.length, skipped));
  const address = code.let(i32.add(item.address, passed));
  const length = code.let(i32.subtract(item.length, passed));
  return prefixOf(code, { ...item, address, length }, key);
}

function stretchOf<Input extends Stretch>(code: KernelBuilder<Input>) {
  return {
    entries: code.argument(({ space }) => space.entries),
    breaks: code.argument(({ space }) => space.breaks),
    from: code.argument((input) => input.from),
    to: code.argument((input) => input.to),
  };
}

const keyKernels = new KernelCache<KeyStretch>();

/**
 * Gives the runs that start in the stretch their prefixes, and sorts or defers each. Returns where
 * the next run starts.
 */
export function startRunsSite(key: OrderKey): KernelSite<KeyStretch> {
  return new KernelSite(keyKernels, `start${JSON.stringify(key)}`, (code, example) => {
    const read = columnReader(code, example, 0, key.type);
    const { entries, breaks, from, to } = stretchOf(code);
    const pending = code.argument(({ space }) => space.pending);
    const skipped = code.argument((input) => input.skipped);
    const setPrefix = (entry: I32) => {
      const item = read(code.let(i32.load(entry, ENTRY_ROW)));
      code.emit(i64.store(entry, roundPrefix(code, item, key, skipped)));
    };
    code.while(i32.less(from, to), () => {
      const start = code.let(element(entries, from, ENTRY_SIZE));
      code.increment(from);
      code.if(isTied(breaks, from), () => {
        code.while(isTied(breaks, from), () => code.increment(from));
        const end = code.let(element(entries, from, ENTRY_SIZE));
        code.for(start, end, setPrefix, ENTRY_SIZE);
        sortOrDefer(code, start, end, pending);
      });
    });
    code.return(from);
  });
}

/** Returns the first entry of the stretch that is tied but differs in the key, or its end. */
export function falseTieSite(key: OrderKey): KernelSite<KeyStretch> {
  return new KernelSite(keyKernels, `tie${JSON.stringify(key)}`, (code, example) => {
    const read = columnReader(code, example, 0, key.type);
    const { entries, breaks, from, to } = stretchOf(code);
    const itemAt = (index: I32) =>
      read(code.let(i32.load(element(entries, index, ENTRY_SIZE), ENTRY_ROW)));
    code.for(from, to, (index) =>
      code.if(isTied(breaks, index), () => {
        const same = notDistinct(code, itemAt(i32.subtract(index, 1)), itemAt(index));
        code.if(i32.isZero(same), () => code.return(index));
      }),
    );
    code.return(to);
  });
}

/** Breaks the ties of the stretch wherever the prefix changes. */
export const markBreaks = fixedKernel<Stretch & { key: number }>((code) => {
  const { entries, breaks, from, to } = stretchOf(code);
  const key = code.argument((input) => input.key);
  code.for(from, to, (index) => {
    const entry = code.let(element(entries, index, ENTRY_SIZE));
    const mark = code.let(element(breaks, index, BREAK_SIZE));
    const known = code.let(i32.load16Unsigned(mark));
    const differs = i64.notEqual(i64.load(entry), i64.load(i32.subtract(entry, ENTRY_SIZE)));
    code.emit(i32.store16(mark, i32.select(i32.and(i32.equal(known, TIED), differs), key, known)));
  });
});

/** Splits deferred ranges by their most significant digit, and returns how many are left. */
export const splitRanges = fixedKernel<SortSpace>((code) => {
  const pending = code.argument((space) => space.pending);
  const budget = code.let(i32.constant(ENTRIES_IN_STEP));
  code.while(i32.and(i32.greater(i32.load(pending), 0), i32.greater(budget, 0)), () => {
    const range = code.let(element(pending, i32.load(pending), RANGE_SIZE));
    const [start, end] = [code.let(i32.load(range)), code.let(i32.load(range, POINTER_SIZE))];
    const count = code.let(i32.divideUnsigned(i32.subtract(end, start), ENTRY_SIZE));
    code.emit(i32.store(pending, i32.subtract(i32.load(pending), 1)));
    code.set(budget, i32.subtract(budget, count));
    const { least, greatest, isUnsorted } = survey(code, start, end);
    code.if(isUnsorted, () => {
      // The digit is as wide as gives about one entry to a bucket, and starts where prefixes differ.
      const bits = code.let(
        i32.subtract(64, i32.wrap(i64.leadingZeros(i64.subtract(greatest, least)))),
      );
      const wanted = code.let(smaller(i32.subtract(32, i32.leadingZeros(count)), MOST_DIGIT_BITS));
      const width = code.let(smaller(bits, wanted));
      const shift = code.let(i64.extendUnsigned(i32.subtract(bits, width)));
      distribute(code, { start, end, least, shift, width }, pending);
    });
  });
  code.return(i32.load(pending));
});

function survey(code: FunctionBuilder, start: I32, end: I32) {
  const [least, greatest] = [code.let(i64.load(start)), code.let(i64.load(start))];
  const isUnsorted = code.let(i32.constant(0));
  const visit = (entry: I32) => {
    const prefix = code.let(i64.load(entry));
    const falls = code.let(i64.less(prefix, greatest));
    code.set(isUnsorted, i32.or(isUnsorted, falls));
    code.set(greatest, i64.select(falls, greatest, prefix));
    code.set(least, i64.select(i64.less(prefix, least), prefix, least));
  };
  code.for(start, end, visit, ENTRY_SIZE);
  return { least, greatest, isUnsorted };
}

interface Digit {
  readonly start: I32;
  readonly end: I32;
  readonly least: I64;
  readonly shift: I64;
  readonly width: I32;
}

function distribute(code: KernelBuilder<SortSpace>, digit: Digit, pending: I32): void {
  const { start, end, least, shift, width } = digit;
  const counts = code.argument((space) => space.counts);
  const spare = code.argument((space) => space.spare);
  const countsEnd = code.let(i32.add(counts, i32.shiftLeft(4, width)));
  const eachBucket = (visit: (bucket: I32) => void) => code.for(counts, countsEnd, visit, 4);
  const eachEntry = (visit: (entry: I32) => void) => code.for(start, end, visit, ENTRY_SIZE);
  /** Moves the bucket's cursor on by an entry, and gives it as it was. */
  const advance = (entry: I32) => {
    const number = i32.wrap(i64.shiftRightUnsigned(i64.subtract(i64.load(entry), least), shift));
    const bucket = code.let(element(counts, number, 4));
    const cursor = code.let(i32.load(bucket));
    code.emit(i32.store(bucket, i32.add(cursor, ENTRY_SIZE)));
    return cursor;
  };

  eachBucket((bucket) => code.emit(i32.store(bucket, 0)));
  const copy = code.let(i32.subtract(spare, start));
  eachEntry((entry) => {
    advance(entry);
    code.emit(v128.store(i32.add(entry, copy), v128.load(entry)));
  });
  const next = code.let(start);
  eachBucket((bucket) => {
    const size = code.let(i32.load(bucket));
    code.emit(i32.store(bucket, next));
    code.increment(next, size);
  });
  eachEntry((entry) => {
    const source = code.let(i32.add(entry, copy));
    code.emit(v128.store(advance(source), v128.load(source)));
  });
  code.if(i32.isZero(i64.isZero(shift)), () => {
    code.set(next, start);
    eachBucket((bucket) => {
      const bucketEnd = code.let(i32.load(bucket));
      sortOrDefer(code, next, bucketEnd, pending);
      code.set(next, bucketEnd);
    });
  });
}
