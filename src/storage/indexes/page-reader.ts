/** Reads one page's entries by position, on any thread. */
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
      const side = this.order.compareValues(column, this.valueAt(at, column), prefix[column]);
      if (side !== 0) return side;
    }
    return 0;
  }

  isBefore(at: number, edge: Edge): boolean {
    return (this.compareKeyAt(at, edge.key) || this.rowAt(at) - edge.row) < 0;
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
  private readonly keys: (ValueReader | undefined)[] = [];
  private rows: ((at: number) => RowId) | undefined;

  constructor(
    private readonly group: Pick<RunGroup, 'handle'>,
    order: KeyOrder,
  ) {
    super(order);
  }

  rowAt(at: number): RowId {
    this.rows ??= wholeNumberReader(this.pins.vector(this.group.handle, this.order.columns.length));
    return this.rows(at);
  }

  protected valueAt(at: number, column: number): Value {
    const read = (this.keys[column] ??= valueReader(
      this.pins.vector(this.group.handle, column),
      this.order.columns[column].type,
    ));
    return read(at);
  }

  close(): void {
    this.pins.release();
  }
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
