/** What a scan asks of an index's keys, and the ranges of entries that answer it. */
import type { Expression } from '../../plan/expression.ts';
import type { IndexBound, IndexScan } from '../../plan/physical.ts';
import type { Value } from '../../types/value.ts';
import { after, before, type Edge, type KeyOrder, type KeyRange } from './key-order.ts';

export interface KeyBound {
  readonly value: Value;
  readonly inclusive: boolean;
}

/** An `IndexScan`'s range, with values for its expressions. Plain data. */
export interface KeyConditions {
  readonly prefix: readonly (readonly Value[])[];
  readonly nullsMatchAt?: readonly number[];
  readonly low?: KeyBound;
  readonly high?: KeyBound;
  readonly skipsNulls?: boolean;
}

export function conditionsOf(
  { prefix, nullsMatchAt, low, high, skipsNulls }: IndexScan,
  evaluate: (expression: Expression) => Value,
): KeyConditions {
  const boundOf = (bound?: IndexBound) =>
    bound && { value: evaluate(bound.value), inclusive: bound.inclusive };
  const values = prefix.map((choices) => choices.map(evaluate));
  return { prefix: values, nullsMatchAt, low: boundOf(low), high: boundOf(high), skipsNulls };
}

/** Disjoint ranges in the index's order or its reverse, made as they are asked for. */
export function* rangesOf(
  conditions: KeyConditions,
  order: KeyOrder,
  backward = false,
): Generator<KeyRange> {
  if (conditions.low?.value === null || conditions.high?.value === null) return;
  const choices = conditions.prefix.map((_, column) => {
    const sorted = distinctInOrder(valuesAt(conditions, column), column, order);
    return backward ? sorted.toReversed() : sorted;
  });
  if (choices.some((values) => values.length === 0)) return;
  const chosen = choices.map(() => 0);
  do {
    const prefix = choices.map((values, column) => values[chosen[column]]);
    yield boundedRange(prefix, conditions, order);
  } while (advanceChoice(chosen, choices));
}

function valuesAt({ prefix, nullsMatchAt }: KeyConditions, column: number): readonly Value[] {
  const values = prefix[column];
  const dropsNulls = values.includes(null) && !nullsMatchAt?.includes(column);
  return dropsNulls ? values.filter((value) => value !== null) : values;
}

function distinctInOrder(values: readonly Value[], column: number, order: KeyOrder) {
  if (values.length === 1) return values;
  const compare = (left: Value, right: Value) => order.compareValues(column, left, right);
  const sorted = values.toSorted(compare);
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

function boundedRange(prefix: Value[], conditions: KeyConditions, order: KeyOrder): KeyRange {
  const { low, high, skipsNulls } = conditions;
  if (!low && !high && !skipsNulls) return { start: before(prefix), end: after(prefix) };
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

/** Whether a scan with these conditions finds the key. */
export function keySatisfies(
  key: readonly Value[],
  conditions: KeyConditions,
  order: KeyOrder,
): boolean {
  const { prefix, low, high, skipsNulls } = conditions;
  const isAmongValues = (column: number) =>
    valuesAt(conditions, column).some(
      (each) => order.compareValues(column, key[column], each) === 0,
    );
  if (!prefix.every((_, column) => isAmongValues(column))) return false;
  const next = key[prefix.length];
  if (next === null) return !low && !high && !skipsNulls;
  const isWithin = (bound: KeyBound | undefined, direction: number) => {
    if (!bound || bound.value === null) return !bound;
    const side = order.ascending[prefix.length](next, bound.value);
    return side === 0 ? bound.inclusive : side * direction > 0;
  };
  return isWithin(low, 1) && isWithin(high, -1);
}
