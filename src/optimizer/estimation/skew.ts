import type { Expression } from '../../plan/expression.ts';
import type { ColumnEstimates } from './columns.ts';
import type { Histogram } from './histogram.ts';

export interface SkewedKey {
  readonly histogram: Histogram;
  readonly domain: number;
}

/** Nothing if the key's values are even, or if a predicate has chosen among them. */
export function asSkewedKey(key: Expression, estimates: ColumnEstimates): SkewedKey | undefined {
  const histogram = estimates.isNarrowed(key) ? undefined : estimates.histogramOf(key);
  return histogram?.frequent.length ? { histogram, domain: estimates.domainOf(key) } : undefined;
}

/**
 * How many times more often all the keys are equal than even values would be. One skewed key makes
 * no difference, since each of its values meets equally many even ones.
 */
export function skewFactor(keys: readonly SkewedKey[]): number {
  if (keys.length < 2) return 1;
  const smallest = Math.min(...keys.map(({ domain }) => domain));
  // Scaling each share by its domain keeps a product of many keys within a float.
  const weight = (share: (histogram: Histogram) => number) =>
    keys.reduce((product, { histogram, domain }) => product * share(histogram) * domain, 1);
  const values = keys.flatMap(({ histogram }, at) =>
    histogram.frequent
      .map(({ value }) => value)
      .filter(
        (value) => !keys.slice(0, at).some((earlier) => earlier.histogram.findFrequent(value)),
      ),
  );
  const ofCommon = Math.max(0, smallest - values.length) * weight((each) => each.commonFraction);
  const total = values.reduce<number>(
    (sum, value) => sum + weight((histogram) => histogram.fractionEqual(value)),
    ofCommon,
  );
  return Math.min(Number.MAX_VALUE, total / smallest);
}
