/**
 * A hash join's table: rows chained from a directory, behind a filter of bits. The filter is small
 * enough to stay in cache, so a key that is absent rarely costs a miss.
 */
import { type Address, alignUp, heapBytes, heapView, POINTER_SIZE } from '../../memory/heap.ts';
import { rowCountOf, type RowSet } from '../rows/row-set.ts';
import type { JoinShape } from './shape.ts';

export interface KeyRange {
  readonly minimum: bigint;
  readonly maximum: bigint;
}

/**
 * | Addressing | Filter                             | Directory           |
 * | ---------- | ---------------------------------- | ------------------- |
 * | `hashed`   | Bloom, three bits in one word      | by hash             |
 * | `ranged`   | a bit for each integer in a range  | by hash             |
 * | `direct`   | the same                           | by the key's offset |
 * | `set`      | the same                           | none                |
 */
export type Addressing = 'hashed' | 'ranged' | 'direct' | 'set';

// The record at the start of a table's memory.
export const MINIMUM_KEY = 0;
export const HAS_NULL_KEY = 8;
/** Two pairs of words, for `cooperate`. */
export const CLEARING = 16;
export const LINKING = 24;
const RECORD_SIZE = 64;

/** Plain data. Until `link` has run, the filter and the directory hold nothing. */
export interface JoinTable {
  readonly shape: JoinShape;
  readonly rows: RowSet;
  readonly rowCount: number;
  readonly addressing: Addressing;
  /** Other threads use it too. */
  readonly shared: boolean;
  readonly record: Address;
  /** The number of integers from the least key to the greatest. */
  readonly span: number;
  readonly filter: Address;
  /** A hash shifted right by this much is the number of a filter's word, or of a slot. */
  readonly filterShift: number;
  readonly slotShift: number;
  readonly directory: Address;
  readonly end: Address;
}

function chooseAddressing(shape: JoinShape, rowCount: number, span: number): Addressing {
  // Up to 8 MB of bits, a few rows are worth a sparse but exact filter.
  const widestSpan = Math.max(Math.min(rowCount * 8192, 2 ** 26), rowCount * 32);
  if (span > Math.min(widestSpan, 2 ** 31 - 1)) return 'hashed';
  if (shape.testsPresence) return 'set';
  return span <= Math.max(rowCount * 12, 2 ** 14) ? 'direct' : 'ranged';
}

const bitsFor = (count: number) => Math.max(1, Math.ceil(Math.log2(Math.max(count, 1))));

export interface TableSource {
  readonly shape: JoinShape;
  readonly rows: RowSet;
  readonly keyRange: KeyRange | undefined;
  readonly shared: boolean;
}

/** Sizes the table for its rows, and takes its memory. */
export function createTable(source: TableSource, allocate: (bytes: number) => Address): JoinTable {
  const { shape, rows, keyRange, shared } = source;
  const rowCount = rowCountOf(rows);
  const span = keyRange ? Number(keyRange.maximum - keyRange.minimum) + 1 : Infinity;
  const addressing = chooseAddressing(shape, rowCount, span);
  const distinctAtMost = shape.keys.length === 0 ? 1 : Math.min(rowCount, span);
  const [filterBits, slotBits] = [bitsFor(distinctAtMost / 2), bitsFor(distinctAtMost * 2)];
  // A key outside the range is looked up just past its end, where nothing is ever set.
  const filterSize = alignUp(addressing === 'hashed' ? 4 * 2 ** filterBits : (span + 1) / 8, 64);
  const slots = { hashed: 2 ** slotBits, ranged: 2 ** slotBits, direct: span + 1, set: 0 };
  const size = RECORD_SIZE + filterSize + slots[addressing] * POINTER_SIZE;

  const record = allocate(size);
  heapBytes.fill(0, record, record + RECORD_SIZE);
  heapView.setBigInt64(record + MINIMUM_KEY, keyRange?.minimum ?? 0n, true);
  return {
    shape,
    rows,
    rowCount,
    addressing,
    shared,
    record,
    span: addressing === 'hashed' ? 0 : span,
    filter: record + RECORD_SIZE,
    filterShift: 32 - filterBits,
    slotShift: 32 - slotBits,
    directory: record + RECORD_SIZE + filterSize,
    end: record + size,
  };
}

export function widenRange(range: KeyRange | undefined, other: KeyRange | undefined) {
  if (!range || !other) return range ?? other;
  return {
    minimum: other.minimum < range.minimum ? other.minimum : range.minimum,
    maximum: other.maximum > range.maximum ? other.maximum : range.maximum,
  };
}
