import { required } from '../../errors/invariant.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import type { JoinType } from '../../plan/logical.ts';
import type { JoinKey } from '../../plan/physical.ts';
import type { Memo } from '../cascades/memo.ts';
import { type GreedyRegion, orderGreedily } from './greedy.ts';
import { JoinGraph } from './join-graph.ts';
import { asKey, type JoinCondition, type JoinPredicate, type Term } from './join-predicates.ts';
import type { JoinSizes } from './join-sizes.ts';
import type { JoinOperator, ModelM, ModelMExpression, ModelMGroup } from './model.ts';
import {
  isSingleton,
  isSubset,
  lowestOf,
  membersOf,
  overlaps,
  type RelationSet,
  union,
} from './relation-set.ts';

export interface EstimatedAttachment {
  readonly type: JoinType;
  readonly needs: RelationSet;
  readonly condition: JoinCondition;
  readonly pairsPerRow: number;
  readonly growth: number;
}

export interface EstimatedPredicate extends JoinPredicate {
  readonly selectivity: number;
}

export interface RegionParts {
  readonly leaves: ReadonlyMap<RelationSet, ModelMGroup>;
  readonly attachments: ReadonlyMap<RelationSet, EstimatedAttachment>;
  readonly classes: readonly (readonly Term[])[];
  readonly predicates: readonly EstimatedPredicate[];
  readonly sizes: Pick<JoinSizes, 'rowsOf' | 'volumeOf'>;
  /** Every expression that the joins compute, with the relations that it waits for. */
  readonly uses: readonly Term[];
  readonly relationsOf: (expressions: readonly Expression[]) => RelationSet;
  /** For a set that another region has a group for. */
  readonly sharedGroup?: (set: RelationSet) => ModelMGroup | undefined;
}

/** Relations that may be joined in many orders. Each set of them is one group of the memo. */
export class JoinRegion implements GreedyRegion {
  readonly all: RelationSet;
  private readonly core: RelationSet;
  private readonly graph = new JoinGraph();
  private readonly groups: Map<RelationSet, ModelMGroup>;
  /** For each set that a greedy order makes, one of the two parts that it is made from. */
  private readonly greedyCuts = new Map<RelationSet, RelationSet>();

  constructor(
    readonly parts: RegionParts,
    private readonly memo: Memo<ModelM>,
  ) {
    const { leaves, attachments, classes, predicates } = parts;
    this.groups = new Map(leaves);
    this.all = union([...leaves.keys()]);
    this.core = this.all & ~union([...attachments.keys()]);
    for (const terms of classes) this.graph.connect(union(terms.map((term) => term.relations)));
    for (const { relations } of predicates) this.graph.connect(relations);
    for (const [set, { needs }] of attachments) this.graph.connect(set | needs);
    this.planGreedily(this.all);
  }

  get size(): number {
    return this.parts.leaves.size;
  }

  groupOf(set: RelationSet): ModelMGroup {
    let group = this.groups.get(set) ?? this.parts.sharedGroup?.(set);
    if (!group) {
      const operator = { kind: 'join-set', region: this, set } as const;
      group = this.memo.add(this.parts.sizes.volumeOf(set), { operator, inputs: [] });
      this.groups.set(set, group);
    }
    return group;
  }

  /** The last join of a greedy order. Unless `anew`, only of an order that is already known. */
  greedyJoin(set: RelationSet, anew: boolean): ModelMExpression | undefined {
    if (anew && !this.greedyCuts.has(set)) this.planGreedily(set);
    const cut = this.greedyCuts.get(set);
    return cut === undefined ? undefined : this.join(cut, set & ~cut, true);
  }

  /** Every last join that needs no new cross product, but for the greedy one. */
  otherJoins(set: RelationSet): ModelMExpression[] {
    const greedy = this.greedyCuts.get(set);
    return this.graph
      .cutsOf(set)
      .filter((cut) => cut !== greedy && (set & ~cut) !== greedy && this.canJoin(cut, set & ~cut))
      .map((cut) => this.join(cut, set & ~cut, false));
  }

  canJoin(first: RelationSet, second: RelationSet): boolean {
    if (this.core === this.all) return true;
    const canStand = (set: RelationSet) => isSingleton(set) || this.isComplete(set);
    return canStand(first) && canStand(second) && this.isComplete(first | second);
  }

  /** Whether the set can be joined by itself, with no new cross product. */
  canStandAlone(set: RelationSet): boolean {
    return isSingleton(set) || (this.isComplete(set) && this.graph.isConnected(set));
  }

  /** The lists of the set's columns on which later joins could filter it. */
  filterKeysOf(set: RelationSet): Column[][] {
    const { classes, attachments, relationsOf } = this.parts;
    const isInside = ({ relations }: Term) => overlaps(relations, set);
    const crossing = classes.filter((terms) => terms.some(isInside) && !terms.every(isInside));
    const composites = membersOf(set)
      .map((member) => crossing.flat().filter(({ relations }) => relations === member))
      .filter((terms) => terms.length > 1);
    const ofClasses = [
      ...crossing.map((terms) => terms.filter(isInside).slice(0, 1)),
      ...composites,
    ];
    const ofAttachments = [...attachments]
      .filter(([relation, { type }]) => type === 'semi' && !overlaps(relation, set))
      .map(([, { condition }]) => condition.keys.map(({ probe }) => probe))
      .filter((keys) => isSubset(relationsOf(keys), set));
    return [...ofClasses.map((terms) => terms.map((term) => term.expression)), ...ofAttachments]
      .filter((keys) => keys.every((key) => key.kind === 'column'))
      .filter((keys) => keys.length > 0);
  }

  areAdjacent(first: RelationSet, second: RelationSet): boolean {
    return this.graph.areAdjacent(first, second);
  }

  rowsOf(set: RelationSet): number {
    return this.parts.sizes.rowsOf(set);
  }

  /** The cross products that the greedy order can't avoid become edges, for any order to use. */
  private planGreedily(set: RelationSet): void {
    for (const { first, second } of orderGreedily(set, this)) {
      if (!this.greedyCuts.has(first | second)) this.greedyCuts.set(first | second, first);
      if (!this.areAdjacent(first, second)) this.graph.connect(lowestOf(first) | lowestOf(second));
    }
  }

  /** Whether every attachment in the set finds there what it needs. */
  private isComplete(set: RelationSet): boolean {
    for (const [relation, { needs }] of this.parts.attachments) {
      if (overlaps(relation, set) && !isSubset(needs, set)) return false;
    }
    return overlaps(set, this.core);
  }

  private join(first: RelationSet, second: RelationSet, isGreedy: boolean): ModelMExpression {
    const { attachments } = this.parts;
    const [left, right] = attachments.has(first) ? [second, first] : [first, second];
    const join = attachments.has(right) ? this.attach(left, right) : this.innerJoin(left, right);
    return {
      operator: { kind: 'join', join, isGreedy, region: this, sets: [left, right] },
      inputs: [this.groupOf(left), this.groupOf(right)],
    };
  }

  private innerJoin(left: RelationSet, right: RelationSet): JoinOperator {
    const keys = this.classKeys(left, right);
    const residual: Expression[] = [];
    const { rows } = this.groupOf(left | right).properties;
    let pairs = rows;
    for (const predicate of this.newPredicates(left, right)) {
      if (isSubset(predicate.relations, right)) continue;
      const key = asKey(predicate, left, right);
      if (key) keys.push(key);
      else residual.push(predicate.expression);
      if (!key) pairs /= predicate.selectivity;
    }
    const product = this.groupOf(left).properties.rows * this.groupOf(right).properties.rows;
    pairs = keys.length === 0 ? product : Math.min(pairs, product);
    return { type: 'inner', condition: { keys, residual }, pairs, rows, filters: [] };
  }

  private attach(left: RelationSet, right: RelationSet): JoinOperator {
    const attachment = required(this.parts.attachments.get(right), 'attachment');
    const { type, condition, pairsPerRow, growth } = attachment;
    const { rows } = this.groupOf(left).properties;
    const filters = this.newPredicates(left, right).map(({ expression }) => expression);
    return { type, condition, pairs: rows * pairsPerRow, rows: rows * growth, filters };
  }

  private newPredicates(left: RelationSet, right: RelationSet): EstimatedPredicate[] {
    return this.parts.predicates.filter(
      ({ relations }) => overlaps(relations, right) && isSubset(relations, left | right),
    );
  }

  /** One key for each class is enough, because the terms within each side are already equal. */
  private classKeys(left: RelationSet, right: RelationSet): JoinKey[] {
    const keys: JoinKey[] = [];
    for (const terms of this.parts.classes) {
      const probe = terms.find(({ relations }) => overlaps(relations, left));
      const build = probe && terms.find(({ relations }) => overlaps(relations, right));
      if (build) keys.push({ probe: probe.expression, build: build.expression, nullsMatch: false });
    }
    return keys;
  }
}
