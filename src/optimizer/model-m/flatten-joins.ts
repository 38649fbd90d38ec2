/** Takes a tree of joins apart into relations and conditions that can be put together anew. */
import { isVolatile, referencedColumns } from '../../plan/expression-analysis.ts';
import { conjunctsOf } from '../../plan/expression-builders.ts';
import type { ColumnId, Expression } from '../../plan/expression.ts';
import { expressionsOf, outputColumns } from '../../plan/logical-structure.ts';
import type { Join, LogicalPlan } from '../../plan/logical.ts';
import { computes } from './operators.ts';
import { type RelationSet, singleton } from './relation-set.ts';

/**
 * The right side of a join that isn't a plain inner one. Such a join treats each left row by
 * itself, so it commutes with all others: it can follow any join of the relations that it `needs`.
 */
export interface Attachment {
  readonly join: Join;
  readonly needs: RelationSet;
}

export interface FlatRelation {
  readonly set: RelationSet;
  readonly plan: LogicalPlan;
  readonly attachment?: Attachment;
}

export function startsJoinRegion(plan: LogicalPlan): boolean {
  if (plan.kind === 'join') return !plan.dependent;
  return plan.kind === 'filter' && leadsToJoin(plan);
}

export class FlatJoins {
  readonly relations: FlatRelation[] = [];
  /** Filters and the conditions of inner joins, which hold for the result as a whole. */
  readonly predicates: Expression[] = [];
  private readonly owners = new Map<ColumnId, RelationSet>();

  constructor(root: LogicalPlan) {
    if (root.kind === 'join' && !isTransparent(root)) this.attach(root, this.add(root.left));
    else this.flatten(root);
  }

  /** Outer references belong to no relation. */
  relationsOf(expressions: readonly Expression[]): RelationSet {
    const columns = referencedColumns(expressions);
    return columns.reduce((set, { id }) => set | (this.owners.get(id) ?? 0n), 0n);
  }

  private flatten(plan: LogicalPlan): RelationSet {
    if (!leadsToJoin(plan)) return this.add(plan);
    if (plan.kind !== 'join') {
      const set = this.flatten(plan.input);
      if (plan.kind === 'filter') this.predicates.push(...conjunctsOf(plan.predicate));
      return set;
    }
    const left = this.flatten(plan.left);
    if (plan.type !== 'inner') return this.attach(plan, left);
    const right = this.flatten(plan.right);
    this.predicates.push(...conjunctsOf(plan.condition));
    return left | right;
  }

  private attach(join: Join, left: RelationSet): RelationSet {
    // A single join must not raise its error for a row that an earlier join would have dropped.
    const needs = join.type === 'single' ? left : this.relationsOf(expressionsOf(join)) & left;
    const set = this.add(join.right, { join, needs });
    if (join.mark) this.owners.set(join.mark.column.id, set);
    return left | set;
  }

  private add(plan: LogicalPlan, attachment?: Attachment): RelationSet {
    const set = singleton(this.relations.length);
    this.relations.push({ set, plan, attachment });
    for (const { id } of outputColumns(plan)) this.owners.set(id, set);
    return set;
  }
}

type Flattened = Extract<LogicalPlan, { kind: 'join' | 'filter' | 'project' }>;

function leadsToJoin(plan: LogicalPlan): plan is Flattened {
  if (plan.kind !== 'join' && plan.kind !== 'filter' && plan.kind !== 'project') return false;
  return isTransparent(plan) && (plan.kind === 'join' || leadsToJoin(plan.input));
}

/** Whether joins may be moved past the operator. */
function isTransparent(plan: Flattened): boolean {
  if (plan.kind === 'project') return !plan.assignments.some(computes);
  if (plan.kind === 'join' && (plan.dependent || plan.type === 'full')) return false;
  return !expressionsOf(plan).some(isVolatile);
}
