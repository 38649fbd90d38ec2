/** What a scan asks of an index's keys, and the ranges of entries that answer it. */
import type { Datum, Value } from '../../types/value.ts';
import { after, before, type Edge, type KeyOrder, type KeyRange } from './key-order.ts';

export interface KeyBound {
  readonly value: Value;
  readonly inclusive: boolean;
}

/** Plain data. As in SQL, a NULL here matches nothing. */
export interface KeyConditions {
  /** For each of the leading keys, the values that it may equal, in any order and with repeats. */
  readonly prefix: readonly (readonly Value[])[];
  /** By value, on the key after those, whatever its direction. Either one leaves NULLs out. */
  readonly low?: KeyBound;
  readonly high?: KeyBound;
}

/** Disjoint ranges in the index's order or its reverse, made as they are asked for. */
export function* rangesOf(
  conditions: KeyConditions,
  order: KeyOrder,
  backward = false,
): Generator<KeyRange> {
  if (conditions.low?.value === null || conditions.high?.value === null) return;
  const choices = conditions.prefix.map((values, column) => {
    const sorted = distinctInOrder(values, column, order);
    return backward ? sorted.toReversed() : sorted;
  });
  if (choices.some((values) => values.length === 0)) return;
  const chosen = choices.map(() => 0);
  do {
    const prefix = choices.map((values, column) => values[chosen[column]]);
    yield boundedRange(prefix, conditions, order);
  } while (advanceChoice(chosen, choices));
}

function distinctInOrder(values: readonly Value[], column: number, order: KeyOrder) {
  if (values.length === 1 && values[0] !== null) return values;
  const compare = (left: Value, right: Value) => order.compareValues(column, left, right);
  const sorted = values.filter((value) => value !== null).sort(compare);
  return sorted.filter((value, at) => at === 0 || compare(sorted[at - 1], value) !== 0);
}

/** Counts as an odometer does. False once every combination has been seen. */
function advanceChoice(chosen: number[], choices: readonly (readonly Value[])[]): boolean {
  for (let column = chosen.length - 1; column >= 0; column--) {
    if (++chosen[column] < choices[column].length) return true;
    chosen[column] = 0;
  }
  return false;
}

function boundedRange(prefix: Value[], { low, high }: KeyConditions, order: KeyOrder): KeyRange {
  if (!low && !high) return { start: before(prefix), end: after(prefix) };
  const { descending, nullsFirst } = order.columns[prefix.length];
  const [first, last] = descending ? [high, low] : [low, high];
  const edgeOf = ({ value, inclusive }: KeyBound, outer: typeof before, inner: typeof before) =>
    (inclusive ? outer : inner)([...prefix, value]);
  const openStart = (): Edge => (nullsFirst ? after([...prefix, null]) : before(prefix));
  const openEnd = (): Edge => (nullsFirst ? after(prefix) : before([...prefix, null]));
  return {
    start: first ? edgeOf(first, before, after) : openStart(),
    end: last ? edgeOf(last, after, before) : openEnd(),
  };
}

export function keySatisfies(
  key: readonly Value[],
  { prefix, low, high }: KeyConditions,
  order: KeyOrder,
): boolean {
  const holds = (column: number, value: Value, test: (side: number) => boolean) => {
    const own: Datum | null = key[column];
    return own !== null && value !== null && test(order.ascending[column](own, value));
  };
  const isWithin = (bound: KeyBound | undefined, direction: number) =>
    !bound ||
    holds(prefix.length, bound.value, (side) => (side === 0 ? bound.inclusive : side * direction > 0));
  return (
    prefix.every((values, column) =>
      values.some((value) => holds(column, value, (side) => side === 0)),
    ) &&
    isWithin(low, 1) &&
    isWithin(high, -1)
  );
}
