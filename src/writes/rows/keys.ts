/** The values of some of a row's columns, and how two such lists compare. */
import { orderOf } from '../../plan/evaluate.ts';
import { valueKey } from '../../plan/expression-analysis.ts';
import type { SqlType } from '../../types/sql-type.ts';
import type { Datum, Value } from '../../types/value.ts';

export type Key = readonly Value[];

/** A key with no NULL. */
export type FullKey = readonly Datum[];

export type KeyOrder = (left: FullKey, right: FullKey) => number;

export function keyAt(values: readonly Value[], positions: readonly number[]): Key {
  return positions.map((position) => values[position]);
}

export function isFull(key: Key): key is FullKey {
  return !key.includes(null);
}

/** Stricter than equality, as in PostgreSQL: going from 1.0 to 1.00 is a change. */
export function changes(old: Key, values: Key, positions: readonly number[]): boolean {
  return positions.some((position) => !isIdentical(old[position], values[position]));
}

export function isIdentical(left: Value, right: Value): boolean {
  return Object.is(left, right) || (typeof left === 'object' && valueKey(left) === valueKey(right));
}

export function keyOrder(types: readonly SqlType[]): KeyOrder {
  const orders = types.map(orderOf);
  return (left, right) => {
    for (let index = 0; index < orders.length; index++) {
      const order = orders[index](left[index], right[index]);
      if (order !== 0) return order;
    }
    return 0;
  };
}

/** Sorted, because equal values such as 1.0 and 1.00 need not be identical. */
export class KeyMap<T> {
  readonly keys: readonly FullKey[];
  private readonly entries: readonly T[];

  constructor(
    keys: readonly FullKey[],
    private readonly order: KeyOrder,
    create: () => T,
  ) {
    this.keys = keys.toSorted(order);
    this.entries = this.keys.map(create);
  }

  get(key: FullKey): T | undefined {
    let [low, high] = [0, this.keys.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      const side = this.order(key, this.keys[middle]);
      if (side === 0) return this.entries[middle];
      if (side < 0) high = middle;
      else low = middle + 1;
    }
    return undefined;
  }
}
