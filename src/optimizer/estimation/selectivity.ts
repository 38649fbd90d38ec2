/** The fraction of rows that pass a predicate, from distinct counts and ranges alone. */
import { COMPARISON_RULES } from '../../functions/comparisons.ts';
import { scalarFunction } from '../../functions/registry.ts';
import { asComparison, type ComparisonParts } from '../../plan/expression-analysis.ts';
import type { ColumnId, Expression } from '../../plan/expression.ts';
import { isNumeric, type Value } from '../../types/value.ts';
import type { ColumnEstimates } from './columns.ts';

const UNKNOWN_RANGE = 1 / 3;
const UNKNOWN_MATCH = 0.05;
const UNKNOWN_TEST = 0.5;

/** The part of a column's values that a comparison keeps, as positions from 0 to 1. */
interface Range {
  readonly column: ColumnId;
  readonly from: number;
  readonly to: number;
  /** The share of one value, which even the narrowest range is taken to hold. */
  readonly least: number;
}

/** Bounds on one column make one range. All other predicates are taken to be independent. */
export function conjunctionSelectivity(
  predicates: readonly Expression[],
  estimates: ColumnEstimates,
): number {
  const ranges = new Map<ColumnId, Range>();
  let fraction = 1;
  for (const predicate of predicates) {
    const range = rangeOf(predicate, estimates);
    if (range) ranges.set(range.column, intersect(range, ranges.get(range.column) ?? range));
    else fraction *= selectivity(predicate, estimates);
  }
  for (const range of ranges.values()) fraction *= lengthOf(range);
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
    case 'not-distinct':
      return equalitySelectivity(predicate.operands[0], predicate.operands[1], estimates);
    case 'in-list':
      return Math.min(1, predicate.values.length / estimates.domainOf(predicate.operands[0]));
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
  if (parts.comparison === '=') return equalitySelectivity(parts.left, parts.right, estimates);
  if (parts.comparison === '<>') {
    return Math.max(UNKNOWN_TEST, 1 - equalitySelectivity(parts.left, parts.right, estimates));
  }
  const range = rangeOf(predicate, estimates);
  return range ? lengthOf(range) : UNKNOWN_RANGE;
}

/** The values of the smaller domain are taken to be among those of the larger. */
function equalitySelectivity(left: Expression, right: Expression, estimates: ColumnEstimates) {
  return 1 / Math.max(estimates.domainOf(left), estimates.domainOf(right));
}

function rangeOf(predicate: Expression, estimates: ColumnEstimates): Range | undefined {
  const parts = asComparison(predicate);
  if (!parts) return undefined;
  const { comparison, left, right } = parts.left.kind === 'constant' ? commute(parts) : parts;
  if (comparison === '=' || comparison === '<>') return undefined;
  if (left.kind !== 'column' || right.kind !== 'constant') return undefined;
  const statistics = estimates.statisticsOf(left);
  if (!statistics) return undefined;
  const [low, high] = [magnitude(statistics.minimum), magnitude(statistics.maximum)];
  const position = (magnitude(right.value) - low) / (high - low);
  if (Number.isNaN(position)) return undefined;
  const cut = Math.min(1, Math.max(0, position));
  const [from, to] = comparison.startsWith('<') ? [0, cut] : [cut, 1];
  return { column: left.id, from, to, least: 1 / Math.max(1, statistics.distinctCount) };
}

function commute({ comparison, left, right }: ComparisonParts): ComparisonParts {
  return { comparison: COMPARISON_RULES[comparison].commuted, left: right, right: left };
}

function intersect(first: Range, second: Range): Range {
  return { ...first, from: Math.max(first.from, second.from), to: Math.min(first.to, second.to) };
}

function lengthOf({ from, to, least }: Range): number {
  return Math.max(least, to - from);
}

/** NaN for a value that has no place on a number line. */
function magnitude(value: Value): number {
  if (typeof value === 'number' || typeof value === 'bigint') return Number(value);
  return isNumeric(value) && !value.special ? Number(value.unscaled) / 10 ** value.scale : NaN;
}
