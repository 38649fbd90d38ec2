/** The fraction of rows that pass a predicate, from histograms and distinct counts alone. */
import { COMPARISON_RULES } from '../../functions/comparisons.ts';
import { scalarFunction } from '../../functions/registry.ts';
import {
  asComparison,
  type ComparisonParts,
  expressionKey,
} from '../../plan/expression-analysis.ts';
import type { Expression, InList } from '../../plan/expression.ts';
import type { Datum } from '../../types/value.ts';
import type { ColumnEstimates } from './columns.ts';
import { asSkewedKey, skewFactor } from './skew.ts';

const UNKNOWN_RANGE = 1 / 3;
const UNKNOWN_MATCH = 0.05;
const UNKNOWN_TEST = 0.5;
/** Two columns' histograms never prove that no pair of rows passes. */
const LEAST_OVERLAP = 0.005;
/** The rest of a longer list are taken to be common values. */
const MOST_VALUES_TRIED = 100;

/** The part of a column's values that a comparison keeps, as positions from 0 to 1. */
interface Range {
  readonly subject: string;
  readonly from: number;
  readonly to: number;
  /** The share of one value, which even the narrowest range is taken to hold. */
  readonly least: number;
  readonly present: number;
}

/** Bounds on one column make one range. All other predicates are taken to be independent. */
export function conjunctionSelectivity(
  predicates: readonly Expression[],
  estimates: ColumnEstimates,
): number {
  const ranges = new Map<string, Range>();
  let fraction = 1;
  for (const predicate of predicates) {
    const range = rangeOf(predicate, estimates);
    if (range) ranges.set(range.subject, intersect(range, ranges.get(range.subject) ?? range));
    else fraction *= selectivity(predicate, estimates);
  }
  for (const range of ranges.values()) fraction *= fractionIn(range);
  return fraction;
}

export function selectivity(predicate: Expression, estimates: ColumnEstimates): number {
  switch (predicate.kind) {
    case 'constant':
      return predicate.value === true ? 1 : 0;
    case 'and':
      return conjunctionSelectivity(predicate.operands, estimates);
    case 'or':
      return (
        1 - predicate.operands.reduce((rest, term) => rest * (1 - selectivity(term, estimates)), 1)
      );
    case 'not':
      return 1 - selectivity(predicate.operands[0], estimates);
    case 'is-null':
      return estimates.nullFractionOf(predicate.operands[0]);
    case 'not-distinct': {
      const [left, right] = predicate.operands;
      const bothNull = (1 - estimates.presenceOf(left)) * (1 - estimates.presenceOf(right));
      return bothNull + equalitySelectivity(left, right, estimates);
    }
    case 'in-list':
      return listSelectivity(predicate, estimates);
    case 'call':
      return callSelectivity(predicate, scalarFunction(predicate.function).kernel, estimates);
    default:
      return UNKNOWN_TEST;
  }
}

function callSelectivity(
  predicate: Expression,
  kernel: string | undefined,
  estimates: ColumnEstimates,
): number {
  if (kernel === 'like') return UNKNOWN_MATCH;
  if (kernel === 'not-like') return 1 - UNKNOWN_MATCH;
  const parts = asComparison(predicate);
  if (!parts) return UNKNOWN_TEST;
  const { comparison, left, right } = parts;
  if (comparison === '=') return equalitySelectivity(left, right, estimates);
  const present = estimates.presenceOf(left) * estimates.presenceOf(right);
  if (comparison === '<>') {
    const isKnown = right.kind === 'constant' && estimates.distributionOf(left) !== undefined;
    const least = isKnown ? LEAST_OVERLAP : UNKNOWN_TEST * present;
    return Math.max(least, present - equalitySelectivity(left, right, estimates));
  }
  const range = rangeOf(predicate, estimates);
  return range ? fractionIn(range) : present * orderSelectivity(parts, estimates);
}

/** The values of the smaller domain are taken to be among those of the larger. */
function equalitySelectivity(left: Expression, right: Expression, estimates: ColumnEstimates) {
  if (right.kind === 'constant' && right.value !== null) {
    return valueSelectivity(left, right.value, estimates);
  }
  const present = estimates.presenceOf(left) * estimates.presenceOf(right);
  const skewed = [left, right].flatMap((side) => asSkewedKey(side, estimates) ?? []);
  const domain = Math.max(estimates.domainOf(left), estimates.domainOf(right));
  return Math.min(1, (present * skewFactor(skewed)) / domain);
}

function valueSelectivity(subject: Expression, value: Datum, estimates: ColumnEstimates): number {
  const known = estimates.isNarrowed(subject) ? undefined : estimates.distributionOf(subject);
  const fraction = known?.fractionEqual(value) ?? NaN;
  const share = Number.isNaN(fraction) ? 1 / estimates.domainOf(subject) : fraction;
  return estimates.presenceOf(subject) * share;
}

function listSelectivity({ operands: [subject], values }: InList, estimates: ColumnEstimates) {
  const tried = values.slice(0, MOST_VALUES_TRIED);
  const sum = tried.reduce<number>(
    (all, each) => all + valueSelectivity(subject, each, estimates),
    0,
  );
  const others = (values.length - tried.length) / estimates.domainOf(subject);
  return Math.min(1, sum + others);
}

/** Columns of one row are often related, so only those of two tables go by their histograms. */
function orderSelectivity(
  { comparison, left, right }: ComparisonParts,
  estimates: ColumnEstimates,
) {
  if (estimates.originOf(left) === estimates.originOf(right)) return UNKNOWN_RANGE;
  const [lesser, greater] = (comparison.startsWith('<') ? [left, right] : [right, left]).map(
    (side) => (estimates.isNarrowed(side) ? undefined : estimates.histogramOf(side)),
  );
  if (!lesser || !greater) return UNKNOWN_RANGE;
  return Math.max(LEAST_OVERLAP, lesser.fractionBelowOther(greater));
}

export function rangeOf(predicate: Expression, estimates: ColumnEstimates): Range | undefined {
  const parts = asComparison(predicate);
  if (!parts) return undefined;
  const { comparison, left, right } = parts.left.kind === 'constant' ? commute(parts) : parts;
  if (comparison === '=' || comparison === '<>') return undefined;
  if (right.kind !== 'constant' || right.value === null) return undefined;
  const orEqual = comparison === '<=' || comparison === '>';
  const cut = estimates.distributionOf(left)?.fractionBelow(right.value, orEqual) ?? NaN;
  if (Number.isNaN(cut)) return undefined;
  const [from, to] = comparison.startsWith('<') ? [0, cut] : [cut, 1];
  const least = estimates.histogramOf(left)?.commonFraction ?? 0;
  return { subject: expressionKey(left), from, to, least, present: estimates.presenceOf(left) };
}

function commute({ comparison, left, right }: ComparisonParts): ComparisonParts {
  return { comparison: COMPARISON_RULES[comparison].commuted, left: right, right: left };
}

function intersect(first: Range, second: Range): Range {
  return { ...first, from: Math.max(first.from, second.from), to: Math.min(first.to, second.to) };
}

function fractionIn({ from, to, least, present }: Range): number {
  return present * Math.max(least, to - from);
}
