/** Reads a range of an index's keys off a scan's predicates. */
import type { Expression, SortKey } from '../../plan/expression.ts';
import type { IndexScan } from '../../plan/physical.ts';
import { isSame } from './implication.ts';
import type { Restriction } from './restrictions.ts';
import type { UsableIndex } from './usable.ts';

export type KeyRange = Pick<
  IndexScan,
  'prefix' | 'nullsMatchAt' | 'low' | 'high' | 'skipsNulls' | 'conditions'
>;

/** The lists of several keys multiply. Past this, the later ones are left as predicates. */
const MOST_COMBINATIONS = 10_000;

/** Of several restrictions that are equally good for a key, it takes the first. */
export function keyRangeOf({ keys }: UsableIndex, restrictions: readonly Restriction[]): KeyRange {
  const prefix: (readonly Expression[])[] = [];
  const nullsMatchAt: number[] = [];
  const conditions: Expression[] = [];
  for (const key of keys) {
    const ofKey = restrictions.filter(({ subject }) => isSame(subject, key));
    const equality = ofKey
      .filter(({ comparison }) => comparison === '=')
      .sort((first, second) => first.values.length - second.values.length)
      .at(0);
    const probes = probesOf(prefix) * (equality?.values.length ?? 0);
    if (!equality || (prefix.length > 0 && probes > MOST_COMBINATIONS)) {
      const [low, high] = [boundOf(ofKey, '>', conditions), boundOf(ofKey, '<', conditions)];
      return { prefix, nullsMatchAt, low, high, conditions };
    }
    if (equality.nullsMatch) nullsMatchAt.push(prefix.length);
    prefix.push(equality.values);
    conditions.push(equality.predicate);
  }
  return { prefix, nullsMatchAt, conditions };
}

function boundOf(restrictions: readonly Restriction[], side: '<' | '>', conditions: Expression[]) {
  const found = restrictions.find(({ comparison }) => [side, `${side}=`].includes(comparison));
  if (!found) return undefined;
  conditions.push(found.predicate);
  return { value: found.values[0], inclusive: found.comparison !== side };
}

/** The number of places at which a scan enters its index. */
export function probesOf(prefix: KeyRange['prefix']): number {
  return prefix.reduce((product, values) => product * values.length, 1);
}

/** Whether each probe finds one row at most. */
export function isUniqueMatch({ index }: UsableIndex, range: KeyRange): boolean {
  const isWholeKey = range.prefix.length === index.keys.length;
  return index.unique && isWholeKey && (index.nullsNotDistinct || range.nullsMatchAt.length === 0);
}

export interface OrderTerm extends Omit<SortKey, 'column'> {
  readonly expression: Expression;
}

/** The direction in which to read the range so that its rows come in the order, if there is one. */
export function directionFor(
  { index, keys }: UsableIndex,
  { prefix }: KeyRange,
  order: readonly OrderTerm[],
): 'forward' | 'backward' | undefined {
  const isFixed = (position: number) => prefix.at(position)?.length === 1;
  const varying = keys.flatMap((key, at) => (isFixed(at) ? [] : [{ key, ...index.keys[at] }]));
  const wanted = order.filter(
    ({ expression }) => !keys.some((key, at) => isFixed(at) && isSame(key, expression)),
  );
  const matches = (backward: boolean) =>
    wanted.length <= varying.length &&
    wanted.every(({ expression, descending, nullsFirst }, at) => {
      const stored = varying[at];
      const flips = [stored.descending !== descending, stored.nullsFirst !== nullsFirst];
      return isSame(stored.key, expression) && flips.every((flip) => flip === backward);
    });
  if (matches(false)) return 'forward';
  return matches(true) ? 'backward' : undefined;
}
