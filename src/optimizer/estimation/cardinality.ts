/** The sizes of groupings and joins, from the domains of their keys. */
import type { Expression } from '../../plan/expression.ts';
import type { JoinType } from '../../plan/logical.ts';
import type { ColumnEstimates, Origin } from './columns.ts';
import { determiningKeys } from './dependencies.ts';
import { asSkewedKey, skewFactor } from './skew.ts';

/** Far beyond any result, and far enough below infinity for costs to be added and compared. */
const MOST_ROWS = 1e30;
/** An anti join is never expected to drop everything: somebody thought it worth asking. */
const LEAST_UNMATCHED = 0.1;

export function clampRows(rows: number): number {
  return Math.min(MOST_ROWS, Math.max(1, rows));
}

/** The number of different combinations of the keys among `rows` rows. */
export function countGroups(
  keys: readonly Expression[],
  rows: number,
  estimates: ColumnEstimates,
): number {
  const keysByOrigin = new Map<Origin | undefined, Expression[]>();
  for (const key of determiningKeys(keys, estimates)) {
    const origin = estimates.originOf(key);
    keysByOrigin.set(origin, [...(keysByOrigin.get(origin) ?? []), key]);
  }
  let groups = 1;
  for (const [origin, own] of keysByOrigin) groups *= combinationsOf(own, origin, rows, estimates);
  return clampRows(Math.min(rows, groups));
}

/** However often joins repeat a table's rows, the values are those of the rows that its filter left. */
function combinationsOf(
  keys: readonly Expression[],
  origin: Origin | undefined,
  rows: number,
  estimates: ColumnEstimates,
): number {
  const domain = keys.reduce((product, key) => product * estimates.domainOf(key), 1);
  if (!origin) return domain;
  const eligible = keys.reduce((all, key) => all * estimates.narrowingOf(key), origin.rows);
  const passing = origin.rows * (estimates.filterOf(origin)?.kept ?? 1);
  const pool = clampRows(Math.max(eligible, passing));
  return valuesDrawn(Math.min(domain, pool), pool, clampRows(Math.min(rows, passing)));
}

/** The expected number of values in `drawn` of `rows` rows that hold `values` equally often. */
export function valuesDrawn(values: number, rows: number, drawn: number): number {
  return drawn >= rows ? values : values * -Math.expm1((rows / values) * Math.log1p(-drawn / rows));
}

export interface KeyPair {
  readonly left: Expression;
  readonly right: Expression;
}

/**
 * The number of values that the keys of a join draw from: a pair of rows matches once in so many.
 * The columns of a composite key are rarely independent. The smaller table is taken to list all the
 * combinations that occur, as the target of a foreign key does.
 */
export function keyDomain(keys: readonly KeyPair[], estimates: ColumnEstimates): number {
  const domains = keys.map(({ left, right }) =>
    Math.max(estimates.domainOf(left), estimates.domainOf(right)),
  );
  const independent = domains.reduce((product, domain) => product * domain, 1);
  if (keys.length < 2) return independent;
  const combinations = (side: keyof KeyPair) => {
    const origins = new Set(keys.map((key) => estimates.originOf(key[side])));
    return [...origins].reduce((product, origin) => product * (origin?.rows ?? Infinity), 1);
  };
  return Math.max(...domains, Math.min(independent, combinations('left'), combinations('right')));
}

export interface Matching {
  /** The right rows whose keys equal those of one left row. */
  readonly pairsPerRow: number;
  /** The rows that the join gives for each left row. */
  readonly growth: number;
}

export function estimateMatching(
  type: JoinType,
  keys: readonly KeyPair[],
  residualSelectivity: number,
  rightRows: number,
  estimates: ColumnEstimates,
): Matching {
  const domain = keyDomain(keys, estimates);
  const rightKeys = keys.map(({ right }) => right);
  const leftPresence = keys.reduce((all, { left }) => all * estimates.presenceOf(left), 1);
  const weight = keys.reduce((product, { left, right }) => {
    const skewed = [left, right].flatMap((side) => asSkewedKey(side, estimates) ?? []);
    return product * estimates.presenceOf(right) * skewFactor(skewed);
  }, leftPresence);
  const pairsPerRow = Math.min(rightRows, (weight * rightRows) / domain);
  const matches = pairsPerRow * residualSelectivity;
  const covered = Math.min(1, countGroups(rightKeys, rightRows, estimates) / domain);
  const matched = Math.min(matches, leftPresence * covered);
  return { pairsPerRow, growth: growthOf(type, matches, matched) };
}

/** The rows for each left row, which has `matches` on average and any with chance `matched`. */
export function growthOf(type: JoinType, matches: number, matched: number): number {
  switch (type) {
    case 'inner':
      return matches;
    case 'left':
    case 'full':
      return matches + 1 - matched;
    case 'semi':
      return matched;
    case 'anti':
      return Math.max(LEAST_UNMATCHED, 1 - matched);
    case 'single':
    case 'mark':
      return 1;
  }
}
