/** The words through which a query's tasks work together. They start at zero. */
import type { Address } from '../memory/heap.ts';

const COUNTERS = {
  /** The next morsel of a parallel source. */
  morsel: 0,
  /** The next share of the block that has this operator at its top. */
  share: 4,
  /** The shares that have finished probing a hash join's table. */
  probed: 8,
} as const;

const QUERY_BYTES = 16;
const OPERATOR_BYTES = 16;

export function countersSize(lastOperator: number): number {
  return QUERY_BYTES + (lastOperator + 1) * OPERATOR_BYTES;
}

/** Set when the query ends, so that its tasks stop at their next pause. */
export function stopFlag(counters: Address): Address {
  return counters;
}

/** For the query's `SpillFile`. */
export function spilledSectors(counters: Address): Address {
  return counters + 4;
}

export function counterOf(
  counters: Address,
  operator: { readonly id: number },
  counter: keyof typeof COUNTERS,
): Address {
  return counters + QUERY_BYTES + operator.id * OPERATOR_BYTES + COUNTERS[counter];
}
