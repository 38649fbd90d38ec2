/** A column's frequent values and its histogram, both read off the table's sample. */
import type { ColumnStatistics } from '../../catalog/statistics.ts';
import { definitionOf } from '../../types/registry.ts';
import type { SqlType } from '../../types/sql-type.ts';
import { type Datum, isNumeric, type Value } from '../../types/value.ts';

/** How the values of a column, NULLs aside, are spread. */
export interface Distribution {
  /** The fraction that is less than the value, or with `orEqual` not greater. NaN if unknown. */
  fractionBelow(value: Datum, orEqual: boolean): number;
  fractionEqual(value: Datum): number;
}

export interface FrequentValue {
  readonly value: Datum;
  readonly fraction: number;
}

type Compare = (left: Datum, right: Datum) => number;

const BUCKETS = 50;
const QUANTILES = Array.from({ length: BUCKETS - 1 }, (_, index) => (index + 1) / BUCKETS);
/** How far a quantile of a full sample strays by chance. */
const NOISE = 0.03;
const MOST_FREQUENT_VALUES = 64;
/** So many standard deviations from what even values would give are not put down to chance. */
export const SIGNIFICANT_DEVIATIONS = 4;
/** A value that is sampled this often is frequent, however many others there are. */
const FEWEST_SIGHTINGS = 4;

const histograms = new WeakMap<ColumnStatistics, Histogram>();

/** Nothing for a type without an order, or a column without values. */
export function histogramOf(statistics: ColumnStatistics, type: SqlType): Histogram | undefined {
  let histogram = histograms.get(statistics);
  if (histogram) return histogram;
  const definition = definitionOf(type);
  const compare = definition.compare?.bind(definition);
  const present = statistics.sample.filter((value) => value !== null);
  if (!compare || present.length === 0) return undefined;
  histogram = new Histogram(present.sort(compare), statistics, compare);
  histograms.set(statistics, histogram);
  return histogram;
}

export class Histogram implements Distribution {
  /** In the order of their values. */
  readonly frequent: readonly FrequentValue[];
  /** The share of each value that isn't frequent. */
  readonly commonFraction: number;
  /** Between any two neighbours lie equally many rows. */
  private readonly bounds: readonly Datum[];
  private readonly quantiles: readonly Datum[];
  /** NaN unless the values are numbers. */
  readonly mean: number;
  readonly variance: number;

  constructor(
    sorted: readonly Datum[],
    { distinctCount, minimum, maximum }: ColumnStatistics,
    private readonly compare: Compare,
  ) {
    this.frequent = frequentValues(sorted, distinctCount, compare);
    const rest = this.frequent.reduce((left, { fraction }) => left - fraction, 1);
    const others = Math.max(1, distinctCount - this.frequent.length);
    this.commonFraction = Math.max(rest, 1 / sorted.length) / others;
    this.quantiles = QUANTILES.map((part) => sorted[Math.floor(part * sorted.length)]);
    const [least, greatest] = [minimum ?? sorted[0], maximum ?? sorted[sorted.length - 1]];
    // Values that are spread evenly get one bucket, which is free of the sample's noise.
    const isEven = this.quantiles.every(
      (value, at) => Math.abs(positionBetween(value, least, greatest) - QUANTILES[at]) <= NOISE,
    );
    this.bounds = [least, ...(isEven ? [] : this.quantiles), greatest];
    const numbers = sorted.map(magnitude);
    this.mean = meanOf(numbers);
    this.variance = meanOf(numbers.map((number) => (number - this.mean) ** 2));
  }

  fractionEqual(value: Datum): number {
    return this.findFrequent(value)?.fraction ?? this.commonFraction;
  }

  findFrequent(value: Datum): FrequentValue | undefined {
    const { frequent, compare } = this;
    const found = frequent.at(firstWhere(frequent, (each) => compare(each.value, value) >= 0));
    return found && compare(found.value, value) === 0 ? found : undefined;
  }

  fractionBelow(value: Datum, orEqual: boolean): number {
    const { bounds, compare } = this;
    const above = firstWhere(bounds, (bound) => {
      const order = compare(bound, value);
      return orEqual ? order > 0 : order >= 0;
    });
    if (above === 0) return 0;
    if (above === bounds.length) return 1;
    const within = positionBetween(value, bounds[above - 1], bounds[above]);
    return (above - 1 + (Number.isNaN(within) ? 0.5 : within)) / (bounds.length - 1);
  }

  /** The chance that one of these values is less than one of the other's. */
  fractionBelowOther({ quantiles }: Histogram): number {
    return meanOf(quantiles.map((value) => this.fractionBelow(value, false)));
  }
}

function frequentValues(sorted: readonly Datum[], distinctCount: number, compare: Compare) {
  const even = sorted.length / Math.max(1, distinctCount);
  const fewest = even + Math.max(FEWEST_SIGHTINGS - 1, SIGNIFICANT_DEVIATIONS * Math.sqrt(even));
  const found: FrequentValue[] = [];
  for (let first = 0, end = 1; first < sorted.length; first = end++) {
    while (end < sorted.length && compare(sorted[first], sorted[end]) === 0) end++;
    const count = end - first;
    if (count > fewest) found.push({ value: sorted[first], fraction: count / sorted.length });
  }
  return found
    .sort((first, second) => second.fraction - first.fraction)
    .slice(0, MOST_FREQUENT_VALUES)
    .sort((first, second) => compare(first.value, second.value));
}

/** From 0 at `low` to 1 at `high`. */
function positionBetween(value: Datum, low: Datum, high: Datum): number {
  return (magnitude(value) - magnitude(low)) / (magnitude(high) - magnitude(low));
}

/** NaN for a value that has no place on a number line. */
export function magnitude(value: Value): number {
  if (typeof value === 'number' || typeof value === 'bigint') return Number(value);
  return isNumeric(value) && !value.special ? Number(value.unscaled) / 10 ** value.scale : NaN;
}

function meanOf(numbers: readonly number[]): number {
  return numbers.reduce((sum, number) => sum + number, 0) / numbers.length;
}

/** The index of the first item that passes, or the length. All later items must pass too. */
function firstWhere<Item>(items: readonly Item[], passes: (item: Item) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}
