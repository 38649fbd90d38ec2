import { fetchAndAdd } from '../../memory/heap.ts';
import { counterOf } from '../counters.ts';
import type { Runtime } from '../runtime.ts';

/**
 * The numbers, ascending, of the morsels that this run of a source reads. The shares of a parallel
 * source each take the next one when they are ready, which evens out skew.
 */
export function* claimMorsels(
  source: { readonly id: number; readonly parallel: boolean },
  count: number,
  { work }: Runtime,
): Generator<number> {
  const counter = counterOf(work.counters, source, 'morsel');
  let next = 0;
  const claim = source.parallel ? () => fetchAndAdd(counter, 1) : () => next++;
  for (let morsel = claim(); morsel < count; morsel = claim()) yield morsel;
}
