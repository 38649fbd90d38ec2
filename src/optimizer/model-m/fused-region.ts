/** A region in which a set of relations has been joined and aggregated, and now counts as one. */
import { clampRows } from '../estimation/cardinality.ts';
import type { Term } from './join-predicates.ts';
import type { EstimatedAttachment, JoinRegion, RegionParts } from './join-region.ts';
import type { ModelMGroup } from './model.ts';
import { isSubset, lowestOf, overlaps, type RelationSet } from './relation-set.ts';

/** The new relation takes the lowest number of the set. */
export function fuse(base: JoinRegion, set: RelationSet, group: ModelMGroup): RegionParts {
  const { parts } = base;
  const fused = lowestOf(set);
  const renumber = (relations: RelationSet) =>
    overlaps(relations, set) ? (relations & ~set) | fused : relations;
  const moved = <Part extends Term>(part: Part) => ({
    ...part,
    relations: renumber(part.relations),
  });
  const reduction = group.properties.rows / base.groupOf(set).properties.rows;

  const attachments = new Map<RelationSet, EstimatedAttachment>();
  for (const [relation, attachment] of parts.attachments) {
    if (overlaps(relation, set)) continue;
    attachments.set(relation, { ...attachment, needs: renumber(attachment.needs) });
  }
  const own = parts.attachments.get(set);
  const growth = Math.max(1, (own?.growth ?? 1) * reduction);
  if (own) attachments.set(set, { ...own, growth, pairsPerRow: own.pairsPerRow * reduction });
  const factor = own ? growth / own.growth : reduction;

  const rowsOf = (relations: RelationSet) =>
    overlaps(relations, fused)
      ? clampRows(parts.sizes.rowsOf(relations | set) * factor)
      : parts.sizes.rowsOf(relations);
  const others = [...parts.leaves].filter(([relation]) => !overlaps(relation, set));
  return {
    leaves: new Map([...others, [fused, group]]),
    attachments,
    classes: parts.classes
      .map((terms) => withOneOf(set, terms).map(moved))
      .filter((terms) => terms.length > 1),
    predicates: parts.predicates
      .filter(({ relations }) => own !== undefined || !isSubset(relations, set))
      .map((predicate) => {
        if (!predicate.equality) return moved(predicate);
        const { sides, nullsMatch } = predicate.equality;
        const equality = { sides: [moved(sides[0]), moved(sides[1])] as const, nullsMatch };
        return { ...moved(predicate), equality };
      }),
    sizes: {
      rowsOf,
      volumeOf: (relations) => ({
        ...parts.sizes.volumeOf(relations | set),
        rows: rowsOf(relations),
      }),
    },
    uses: parts.uses.map(moved),
    relationsOf: (expressions) => renumber(parts.relationsOf(expressions)),
    sharedGroup: (relations) => (overlaps(relations, fused) ? undefined : base.groupOf(relations)),
  };
}

/** The set's own joins have made its terms equal. */
function withOneOf(set: RelationSet, terms: readonly Term[]): Term[] {
  const first = terms.find(({ relations }) => overlaps(relations, set));
  return terms.filter((term) => term === first || !overlaps(term.relations, set));
}
