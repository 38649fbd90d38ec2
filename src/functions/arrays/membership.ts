import type { TypeDefinition } from '../../types/definition.ts';
import { memberOrder, type Order } from '../../types/members.ts';
import type { ArrayDatum, Datum, Value } from '../../types/value.ts';

const SHORT_ARRAY = 16;

/** Sorting costs about as much as this many searches from end to end. */
const SEARCHES_BEFORE_SORTING = 8;

interface Searches {
  readonly order: Order;
  count: number;
  sorted?: readonly Value[];
}

const searches = new WeakMap<ArrayDatum, Searches>();

/** An array that is the same for many rows is sorted. A cast may give it another order. */
function sortedIfWorthwhile(array: ArrayDatum, order: Order): readonly Value[] | undefined {
  if (array.elements.length <= SHORT_ARRAY) return undefined;
  let known = searches.get(array);
  if (known?.order !== order) searches.set(array, (known = { order, count: 0 }));
  if (++known.count > SEARCHES_BEFORE_SORTING) known.sorted ??= array.elements.toSorted(order);
  return known.sorted;
}

export function equalityOf(element: TypeDefinition): Order {
  return memberOrder(element, 'an equality operator');
}

/** True if an element equals the value. Otherwise NULL if one is NULL, and false if none is. */
export function findMember(array: ArrayDatum, value: Datum, order: Order): boolean | null {
  const sorted = sortedIfWorthwhile(array, order);
  if (!sorted) {
    if (array.elements.some((element) => order(element, value) === 0)) return true;
    return array.elements.includes(null) ? null : false;
  }
  const end = countUpTo(sorted, value, order);
  if (end > 0 && order(sorted[end - 1], value) === 0) return true;
  return sorted.at(-1) === null ? null : false;
}

/** How many of the sorted elements are at most the value. */
export function countUpTo(sorted: readonly Value[], value: Datum, order: Order): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (order(value, sorted[middle]) < 0) high = middle;
    else low = middle + 1;
  }
  return low;
}
