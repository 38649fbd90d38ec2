import { lowestOf, membersOf, overlaps, type RelationSet } from './relation-set.ts';

/** Which relations of a region may be joined directly. */
export class JoinGraph {
  private readonly edges = new Map<RelationSet, RelationSet>();
  private readonly neighbourhoods = new Map<RelationSet, RelationSet>();

  /** Makes all members neighbours of each other. */
  connect(set: RelationSet): void {
    for (const member of membersOf(set)) {
      this.edges.set(member, (this.edges.get(member) ?? 0n) | set);
    }
    this.neighbourhoods.clear();
  }

  areAdjacent(first: RelationSet, second: RelationSet): boolean {
    return overlaps(this.reach(first), second);
  }

  isConnected(set: RelationSet): boolean {
    return this.componentsOf(set).length === 1;
  }

  /**
   * Every way to cut a connected set into two connected parts, each once, as the part that holds
   * the lowest member. That part grows by one neighbour at a time, and takes in whatever the step
   * cuts off from the rest, so no work goes into cuts that would need a cross product.
   */
  cutsOf(set: RelationSet): RelationSet[] {
    const cuts: RelationSet[] = [];
    const grow = (part: RelationSet, neighbours: RelationSet, barred: RelationSet): void => {
      for (const neighbour of membersOf(neighbours & ~barred)) {
        for (const rest of this.componentsOf(set & ~part & ~neighbour)) {
          const grown = set & ~rest;
          if (overlaps(grown, barred)) continue;
          cuts.push(grown);
          grow(grown, this.reach(grown) & rest, barred);
        }
        barred |= neighbour;
      }
    };
    grow(0n, lowestOf(set), 0n);
    return cuts;
  }

  /** The set together with its neighbours. */
  private reach(set: RelationSet): RelationSet {
    let reached = this.neighbourhoods.get(set);
    if (reached === undefined) {
      reached = membersOf(set).reduce((all, member) => all | (this.edges.get(member) ?? 0n), set);
      this.neighbourhoods.set(set, reached);
    }
    return reached;
  }

  private componentsOf(set: RelationSet): RelationSet[] {
    const components: RelationSet[] = [];
    for (let rest = set; rest !== 0n;) {
      let component = 0n;
      for (let next = lowestOf(rest); next !== component; next = this.reach(component) & rest) {
        component = next;
      }
      components.push(component);
      rest &= ~component;
    }
    return components;
  }
}
