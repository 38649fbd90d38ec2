/** Reads a range of an index's keys off a scan's predicates. */
import { COMPARISON_RULES } from '../../functions/comparisons.ts';
import type { Comparison } from '../../functions/declaration.ts';
import { asComparison, isVolatile, referencedColumns } from '../../plan/expression-analysis.ts';
import { constant } from '../../plan/expression-builders.ts';
import type { Expression, SortKey } from '../../plan/expression.ts';
import type { Scan } from '../../plan/logical.ts';
import type { IndexScan } from '../../plan/physical.ts';
import { sqlType } from '../../types/sql-type.ts';
import { isSame } from './implication.ts';
import { type UsableIndex, withoutRelabel } from './usable.ts';

export type KeyRange = Pick<IndexScan, 'prefix' | 'low' | 'high' | 'conditions'>;

/** A predicate that compares something of the scanned row with values from elsewhere. */
interface Restriction {
  readonly predicate: Expression;
  readonly subject: Expression;
  readonly comparison: Comparison;
  readonly values: readonly Expression[];
}

function restrictionOf(predicate: Expression, scan: Scan): Restriction | undefined {
  if (predicate.kind === 'in-list') {
    const [operand] = predicate.operands;
    const values = predicate.values.map((value) => constant(value, sqlType(operand.type.oid)));
    return { predicate, subject: withoutRelabel(operand), comparison: '=', values };
  }
  const parts = asComparison(predicate);
  if (!parts) return undefined;
  const isFromElsewhere = (side: Expression) =>
    !isVolatile(side) &&
    !referencedColumns([side]).some(({ id }) =>
      scan.sources.some(({ column }) => column.id === id),
    );
  const { comparison, left, right } = parts;
  if (isFromElsewhere(right)) {
    return { predicate, subject: withoutRelabel(left), comparison, values: [right] };
  }
  if (!isFromElsewhere(left)) return undefined;
  const { commuted } = COMPARISON_RULES[comparison];
  return { predicate, subject: withoutRelabel(right), comparison: commuted, values: [left] };
}

/** The lists of several keys multiply. Past this, the later ones are left as predicates. */
const MOST_COMBINATIONS = 10_000;

export function keyRangeOf(
  { keys }: UsableIndex,
  scan: Scan,
  predicates: readonly Expression[],
): KeyRange {
  const restrictions = predicates.flatMap((predicate) => restrictionOf(predicate, scan) ?? []);
  const prefix: (readonly Expression[])[] = [];
  const conditions: Expression[] = [];
  for (const key of keys) {
    const ofKey = restrictions.filter(({ subject }) => isSame(subject, key));
    const equality = ofKey
      .filter(({ comparison }) => comparison === '=')
      .sort((first, second) => first.values.length - second.values.length)
      .at(0);
    const fits =
      prefix.length === 0 || probesOf([...prefix, equality?.values ?? []]) <= MOST_COMBINATIONS;
    if (equality && fits) {
      prefix.push(equality.values);
      conditions.push(equality.predicate);
      continue;
    }
    const [low, high] = (['>', '<'] as const).map((side) => {
      const found = ofKey.find(
        ({ comparison }) => comparison === side || comparison === `${side}=`,
      );
      if (found) conditions.push(found.predicate);
      return found && { value: found.values[0], inclusive: found.comparison !== side };
    });
    return { prefix, low, high, conditions };
  }
  return { prefix, conditions };
}

/** The number of places at which a scan enters its index. */
export function probesOf(prefix: KeyRange['prefix']): number {
  return prefix.reduce((product, values) => product * values.length, 1);
}

/** Whether each probe finds one row at most. */
export function isUniqueMatch({ index }: UsableIndex, { prefix }: KeyRange): boolean {
  return index.unique && prefix.length === index.keys.length;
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
