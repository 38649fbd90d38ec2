import { required } from '../../errors/invariant.ts';
import { membersOf, overlaps, type RelationSet } from './relation-set.ts';

export interface GreedyRegion {
  canJoin(first: RelationSet, second: RelationSet): boolean;
  areAdjacent(first: RelationSet, second: RelationSet): boolean;
  rowsOf(set: RelationSet): number;
}

export interface GreedyJoin {
  readonly first: RelationSet;
  readonly second: RelationSet;
  readonly rows: number;
}

/**
 * A bushy order that always makes the join with the smallest result next, and a cross product only
 * when nothing else is left. Gives the joins from the leaves up.
 */
export function orderGreedily(set: RelationSet, region: GreedyRegion): GreedyJoin[] {
  const joins: GreedyJoin[] = [];
  let parts = membersOf(set);
  const joinsWith = (first: RelationSet, others: readonly RelationSet[], adjacent: boolean) =>
    others
      .filter((second) => region.areAdjacent(first, second) === adjacent)
      .filter((second) => region.canJoin(first, second))
      .map((second) => ({ first, second, rows: region.rowsOf(first | second) }));
  const allJoins = (adjacent: boolean) =>
    parts.flatMap((part, index) => joinsWith(part, parts.slice(index + 1), adjacent));

  let possible = allJoins(true);
  while (parts.length > 1) {
    const join = smallest(possible.length > 0 ? possible : crossProducts(parts, region));
    const joined = join.first | join.second;
    joins.push(join);
    parts = parts.filter((part) => !overlaps(part, joined));
    possible = possible.filter(({ first, second }) => !overlaps(first | second, joined));
    possible.push(...joinsWith(joined, parts, true));
    parts.push(joined);
  }
  return joins;
}

/** The cross products of the smallest part that has any. */
function crossProducts(parts: readonly RelationSet[], region: GreedyRegion): GreedyJoin[] {
  const sized = parts.map((part) => ({ part, rows: region.rowsOf(part) }));
  sized.sort((first, second) => first.rows - second.rows);
  for (const { part: first, rows } of sized) {
    const partners = sized.filter(({ part }) => part !== first && region.canJoin(first, part));
    if (partners.length === 0) continue;
    return partners.map((other) => ({ first, second: other.part, rows: rows * other.rows }));
  }
  return [];
}

function smallest(joins: readonly GreedyJoin[]): GreedyJoin {
  const first = required(joins.at(0), 'possible join');
  return joins.reduce((best, join) => (join.rows < best.rows ? join : best), first);
}
