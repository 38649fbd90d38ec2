/** The order of an index's entries, and places in it. */
import { orderOf } from '../../plan/evaluate.ts';
import { definitionOf } from '../../types/registry.ts';
import type { SqlType } from '../../types/sql-type.ts';
import type { Datum, Value } from '../../types/value.ts';
import type { RowId } from '../stamps.ts';

export interface KeyColumn {
  readonly type: SqlType;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** Entries are ordered by key and then by row, so no two are equal. */
export interface Entry {
  readonly key: readonly Value[];
  readonly row: RowId;
}

/**
 * A place in the order: just before an entry, or before or after all the entries whose keys begin
 * with `key`, which may then be shorter than theirs.
 */
export type Edge = Entry;

const BEFORE_ALL_ROWS = -1;
const AFTER_ALL_ROWS = Number.MAX_SAFE_INTEGER;

export function before(prefix: readonly Value[]): Edge {
  return { key: prefix, row: BEFORE_ALL_ROWS };
}

export function after(prefix: readonly Value[]): Edge {
  return { key: prefix, row: AFTER_ALL_ROWS };
}

/** The entries from `start` up to but not including `end`. */
export interface KeyRange {
  readonly start: Edge;
  readonly end: Edge;
}

export function prefixRange(prefix: readonly Value[]): KeyRange {
  return { start: before(prefix), end: after(prefix) };
}

/** A scan may look for a bigint among narrower integers. Rounding it doesn't change the outcome. */
function compareNarrow(left: Datum, right: Datum): number {
  return Number(left) - Number(right);
}

export class KeyOrder {
  /** For each column, its type's own order, which is always ascending. */
  readonly ascending: readonly ((left: Datum, right: Datum) => number)[];

  constructor(readonly columns: readonly KeyColumn[]) {
    this.ascending = columns.map(({ type }) =>
      definitionOf(type).layout === 'int32' ? compareNarrow : orderOf(type),
    );
  }

  compareValues(column: number, left: Value, right: Value): number {
    if (left === null || right === null) {
      return this.compareNulls(column, left === null, right === null);
    }
    const order = this.ascending[column](left, right);
    return this.columns[column].descending ? -order : order;
  }

  /** For two values of which at least one is NULL. */
  compareNulls(column: number, leftIsNull: boolean, rightIsNull: boolean): number {
    if (leftIsNull === rightIsNull) return 0;
    return leftIsNull === this.columns[column].nullsFirst ? -1 : 1;
  }

  /** Zero when the key begins with the prefix. */
  compareKeys(key: readonly Value[], prefix: readonly Value[]): number {
    for (let column = 0; column < prefix.length; column++) {
      const order = this.compareValues(column, key[column], prefix[column]);
      if (order !== 0) return order;
    }
    return 0;
  }

  /** Negative when the entry lies before the edge. */
  compare(entry: Entry, edge: Edge): number {
    return this.compareKeys(entry.key, edge.key) || entry.row - edge.row;
  }
}

const orders = new WeakMap<readonly KeyColumn[], KeyOrder>();

export function keyOrderOf(columns: readonly KeyColumn[]): KeyOrder {
  let order = orders.get(columns);
  if (!order) orders.set(columns, (order = new KeyOrder(columns)));
  return order;
}
