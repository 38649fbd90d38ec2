/** Reads one page's entries by position, on any thread. */
import { heapBytes, heapView, NULL_ADDRESS } from '../../memory/heap.ts';
import { baseTypeOf, TypeOid } from '../../types/sql-type.ts';
import { isNullable, type Vector } from '../../vectors/vector.ts';
import { valueReader, type ValueReader } from '../../vectors/values.ts';
import type { Value } from '../../types/value.ts';
import { Pins } from '../groups/pins.ts';
import type { RowId } from '../stamps.ts';
import type { Edge, Entry, KeyOrder } from './key-order.ts';
import type { Leaf, Page, RunGroup } from './run.ts';
import { wholeNumberReader } from './row-ranges.ts';

export abstract class PageReader {
  constructor(protected readonly order: KeyOrder) {}

  abstract rowAt(at: number): RowId;
  protected abstract valueAt(at: number, column: number): Value;
  /** Must be called, in a `finally`. */
  abstract close(): void;

  keyAt(at: number): Value[] {
    return this.order.columns.map((_, column) => this.valueAt(at, column));
  }

  entryAt(at: number): Entry {
    return { key: this.keyAt(at), row: this.rowAt(at) };
  }

  /** Zero when the entry's key begins with the prefix. */
  compareKeyAt(at: number, prefix: readonly Value[]): number {
    for (let column = 0; column < prefix.length; column++) {
      const side = this.compareAt(at, column, prefix[column]);
      if (side !== 0) return side;
    }
    return 0;
  }

  isBefore(at: number, edge: Edge): boolean {
    return (this.compareKeyAt(at, edge.key) || this.rowAt(at) - edge.row) < 0;
  }

  protected compareAt(at: number, column: number, value: Value): number {
    return this.order.compareValues(column, this.valueAt(at, column), value);
  }
}

class LeafReader extends PageReader {
  constructor(
    private readonly leaf: Leaf,
    order: KeyOrder,
  ) {
    super(order);
  }

  rowAt(at: number): RowId {
    return this.leaf.entries[at].row;
  }

  protected valueAt(at: number, column: number): Value {
    return this.leaf.entries[at].key[column];
  }

  close(): void {
    // A leaf is in this thread's own heap.
  }
}

/** A column is pinned when first needed, so a key that isn't there seldom loads more than one. */
class GroupReader extends PageReader {
  private readonly pins = new Pins();
  private readonly vectors: (Vector | undefined)[] = [];
  private readonly keys: (ValueReader | undefined)[] = [];
  private rows: ((at: number) => RowId) | undefined;

  constructor(
    private readonly group: Pick<RunGroup, 'handle'>,
    order: KeyOrder,
  ) {
    super(order);
  }

  rowAt(at: number): RowId {
    this.rows ??= wholeNumberReader(this.vectorOf(this.order.columns.length));
    return this.rows(at);
  }

  protected valueAt(at: number, column: number): Value {
    const read = (this.keys[column] ??= valueReader(
      this.vectorOf(column),
      this.order.columns[column].type,
    ));
    return read(at);
  }

  protected override compareAt(at: number, column: number, value: Value): number {
    const { type, descending } = this.order.columns[column];
    if (typeof value === 'string' && baseTypeOf(type).oid !== TypeOid.bpchar) {
      const side = compareAscii(this.vectorOf(column), at, value);
      if (side !== undefined) return descending ? -side : side;
    }
    return super.compareAt(at, column, value);
  }

  private vectorOf(column: number): Vector {
    return (this.vectors[column] ??= this.pins.vector(this.group.handle, column));
  }

  close(): void {
    this.pins.release();
  }
}

const FIRST_NON_ASCII = 0x80;

/** Spares decoding a stored text. Undefined for a NULL, or when the order isn't clear from ASCII alone. */
function compareAscii(vector: Vector, at: number, text: string): number | undefined {
  const { data, stride, width, nulls, dictionary, bytes } = vector;
  if (isNullable(vector) && heapBytes[nulls + at] !== 0) return undefined;
  const item = data + at * stride;
  if (dictionary) {
    const code = width === 1 ? heapBytes[item] : heapView.getUint16(item, true);
    return compareAscii(dictionary.values, code, text);
  }
  if (vector.layout !== 'text' || bytes === NULL_ADDRESS) return undefined;
  const start = heapView.getUint32(item, true);
  const length = heapView.getUint32(item + stride, true) - start;
  for (let offset = 0; offset < Math.min(length, text.length); offset++) {
    const unit = text.charCodeAt(offset);
    if (unit >= FIRST_NON_ASCII) return undefined;
    const side = heapBytes[bytes + start + offset] - unit;
    if (side !== 0) return side;
  }
  return length - text.length;
}

export function openPage(page: Page | Pick<RunGroup, 'handle'>, order: KeyOrder): PageReader {
  return 'entries' in page ? new LeafReader(page, order) : new GroupReader(page, order);
}

export function withPage<Result>(
  page: Page | Pick<RunGroup, 'handle'>,
  order: KeyOrder,
  use: (reader: PageReader) => Result,
): Result {
  const reader = openPage(page, order);
  try {
    return use(reader);
  } finally {
    reader.close();
  }
}
