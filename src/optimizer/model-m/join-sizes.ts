import { referencedColumns } from '../../plan/expression-analysis.ts';
import type { Column, ColumnId } from '../../plan/expression.ts';
import { clampRows, type KeyPair, keyDomain } from '../estimation/cardinality.ts';
import type { ColumnEstimates } from '../estimation/columns.ts';
import { correlationOf } from '../estimation/join-sample.ts';
import { asSkewedKey, type SkewedKey, skewFactor } from '../estimation/skew.ts';
import type { Volume } from '../step.ts';
import type { Term } from './join-predicates.ts';
import { isSubset, overlaps, type RelationSet } from './relation-set.ts';

/** Scales the rows of every set that holds `relations`. */
export interface Factor {
  readonly relations: RelationSet;
  readonly factor: number;
}

/** A column is carried for as long as one of its `users` has yet to be joined. */
export interface CarriedColumn {
  readonly relation: RelationSet;
  readonly users: RelationSet;
  readonly width: number;
}

interface Member {
  readonly relation: RelationSet;
  readonly domain: number;
  /** The fraction of its rows in which the key is not NULL. */
  readonly presence: number;
  readonly skew?: SkewedKey;
}

/** Of one class. Each one more costs more planning time, and says less. */
const MOST_SKEWED_KEYS = 4;
const MOST_CORRELATED_KEYS = 4;

/** Stands for the operators above the region, which no set ever holds. */
const EVERYONE: RelationSet = -1n;

/** The size of the join of any set of relations. It is the same for every order of joining them. */
export class JoinSizes {
  /** Each with its smallest domain first. */
  private readonly classes: readonly (readonly Member[])[];
  /** Each list ties one relation to earlier ones, and only its first that applies is counted. */
  private readonly corrections: readonly (readonly Factor[])[];

  constructor(
    private readonly factors: readonly Factor[],
    classes: readonly (readonly Term[])[],
    private readonly carried: readonly CarriedColumn[],
    estimates: ColumnEstimates,
  ) {
    const memberOf = ({ relations, expression }: Term) => ({
      relation: relations,
      domain: estimates.domainOf(expression),
      presence: Math.max(Number.MIN_VALUE, estimates.presenceOf(expression)),
      skew: asSkewedKey(expression, estimates),
    });
    this.classes = classes.map((terms) =>
      terms.map(memberOf).sort((first, second) => first.domain - second.domain),
    );
    this.corrections = [
      ...compositeCorrections(classes, estimates),
      ...correlations(classes, estimates).filter((list) => list.length > 0),
    ];
  }

  /** Sums logarithms, since the product of sixty tables' sizes is beyond a float. */
  rowsOf(set: RelationSet): number {
    let logarithm = 0;
    for (const { relations, factor } of this.factors) {
      if (isSubset(relations, set)) logarithm += Math.log(factor);
    }
    for (const members of this.classes) logarithm += classLogarithm(members, set);
    for (const corrections of this.corrections) {
      const correction = corrections.find(({ relations }) => isSubset(relations, set));
      if (correction) logarithm += Math.log(correction.factor);
    }
    return clampRows(Math.exp(logarithm));
  }

  volumeOf(set: RelationSet): Volume {
    let [width, columnCount] = [0, 0];
    for (const column of this.carried) {
      if (!overlaps(column.relation, set) || isSubset(column.users, set)) continue;
      width += column.width;
      columnCount++;
    }
    return { rows: this.rowsOf(set), width, columnCount };
  }
}

/** Of n equal terms, only n - 1 restrict the result, however many equalities were written. */
function classLogarithm(members: readonly Member[], set: RelationSet): number {
  let [logarithm, count] = [0, 0];
  let skewed: SkewedKey[] | undefined;
  for (const { relation, domain, presence, skew } of members) {
    if (!overlaps(relation, set)) continue;
    logarithm += Math.log(presence) - (count++ === 0 ? 0 : Math.log(domain));
    if (skew && (skewed ??= []).length < MOST_SKEWED_KEYS) skewed.push(skew);
  }
  return count < 2 ? 0 : logarithm + (skewed ? Math.log(skewFactor(skewed)) : 0);
}

/** For the tables whose predicates are related across a join. */
function correlations(
  classes: readonly (readonly Term[])[],
  estimates: ColumnEstimates,
): Factor[][] {
  return classes.flatMap((terms) =>
    terms.slice(1, MOST_CORRELATED_KEYS).map((later, at) =>
      terms.slice(0, at + 1).flatMap((earlier) => {
        const factor = correlationOf(earlier.expression, later.expression, estimates);
        return factor === 1 ? [] : [{ relations: earlier.relations | later.relations, factor }];
      }),
    ),
  );
}

/** Who needs each column: `uses` pair an expression with all the relations that it waits for. */
export function columnUsers(
  uses: readonly Term[],
  usedAbove: readonly Column[],
): Map<ColumnId, RelationSet> {
  const users = new Map(usedAbove.map(({ id }) => [id, EVERYONE]));
  for (const { expression, relations } of uses) {
    for (const { id } of referencedColumns([expression])) {
      users.set(id, (users.get(id) ?? 0n) | relations);
    }
  }
  return users;
}

function compositeCorrections(
  classes: readonly (readonly Term[])[],
  estimates: ColumnEstimates,
): Factor[][] {
  if (classes.length < 2) return [];
  const keysOfPair = new Map<RelationSet, { later: RelationSet; keys: KeyPair[] }>();
  for (const terms of classes) {
    for (const left of terms) {
      for (const right of terms.filter(({ relations }) => relations > left.relations)) {
        const pair = left.relations | right.relations;
        const keys = keysOfPair.get(pair)?.keys ?? [];
        keys.push({ left: left.expression, right: right.expression });
        keysOfPair.set(pair, { later: right.relations, keys });
      }
    }
  }
  const corrections = new Map<RelationSet, Factor[]>();
  for (const [relations, { later, keys }] of keysOfPair) {
    if (keys.length < 2) continue;
    const independent = keys.reduce((product, key) => product * keyDomain([key], estimates), 1);
    const factor = Math.min(independent, Number.MAX_VALUE) / keyDomain(keys, estimates);
    corrections.set(later, [...(corrections.get(later) ?? []), { relations, factor }]);
  }
  return [...corrections.values()];
}
