import { referencedColumns } from '../../plan/expression-analysis.ts';
import type { Column, ColumnId } from '../../plan/expression.ts';
import { clampRows, type KeyPair, keyDomain } from '../estimation/cardinality.ts';
import type { ColumnEstimates } from '../estimation/columns.ts';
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
}

/** Stands for the operators above the region, which no set ever holds. */
const EVERYONE: RelationSet = -1n;

/** The size of the join of any set of relations. It is the same for every order of joining them. */
export class JoinSizes {
  /** Each with its smallest domain first. */
  private readonly classes: readonly (readonly Member[])[];
  /** For each relation, the corrections for the composite keys that it shares with earlier ones. */
  private readonly composites: readonly (readonly Factor[])[];

  constructor(
    private readonly factors: readonly Factor[],
    classes: readonly (readonly Term[])[],
    private readonly carried: readonly CarriedColumn[],
    estimates: ColumnEstimates,
  ) {
    const memberOf = ({ relations, expression }: Term) => ({
      relation: relations,
      domain: estimates.domainOf(expression),
    });
    this.classes = classes.map((terms) =>
      terms.map(memberOf).sort((first, second) => first.domain - second.domain),
    );
    this.composites = compositeCorrections(classes, estimates);
  }

  /** Sums logarithms, since the product of sixty tables' sizes is beyond a float. */
  rowsOf(set: RelationSet): number {
    let logarithm = 0;
    for (const { relations, factor } of this.factors) {
      if (isSubset(relations, set)) logarithm += Math.log(factor);
    }
    for (const members of this.classes) {
      // Of n equal terms, only n - 1 restrict the result, however many equalities were written.
      let isFirst = true;
      for (const { relation, domain } of members) {
        if (!overlaps(relation, set)) continue;
        if (!isFirst) logarithm -= Math.log(domain);
        isFirst = false;
      }
    }
    for (const corrections of this.composites) {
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
