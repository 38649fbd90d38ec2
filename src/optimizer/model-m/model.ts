/** The search space of Model-M (Nippl ch. 6). */
import type { Expression, SortKey } from '../../plan/expression.ts';
import type { JoinType } from '../../plan/logical.ts';
import type { Group, LogicalExpression } from '../cascades/memo.ts';
import type { IndexPaths } from '../indexes/index-paths.ts';
import type { Step, Volume } from '../step.ts';
import type { CostModel, TimedPlan } from './cost-model.ts';
import type { JoinCondition } from './join-predicates.ts';
import type { JoinRegion } from './join-region.ts';
import type { PlainOperator } from './operators.ts';
import type { RelationSet } from './relation-set.ts';

export interface JoinOperator {
  readonly type: JoinType;
  readonly condition: JoinCondition;
  /** The pairs of rows with equal keys. */
  readonly pairs: number;
  /** The rows of the result, before the `filters`. */
  readonly rows: number;
  /** Predicates on the result, which the condition of an outer join can't take in. */
  readonly filters: readonly Expression[];
}

export type ModelMOperator =
  | { readonly kind: 'scan'; readonly step: Step; readonly paths?: IndexPaths }
  | { readonly kind: 'plain'; readonly plan: PlainOperator }
  | { readonly kind: 'sort'; readonly keys: readonly SortKey[] }
  /** The join of a set of relations, in no order yet. */
  | { readonly kind: 'join-set'; readonly region: JoinRegion; readonly set: RelationSet }
  | { readonly kind: 'join'; readonly join: JoinOperator; readonly isGreedy: boolean };

export interface OrderRequirement {
  /** Empty for any order. */
  readonly order: readonly SortKey[];
  /** Only this many first rows will be read. */
  readonly bound?: number;
}

export const ANY_ORDER: OrderRequirement = { order: [] };

export interface ModelM {
  readonly operator: ModelMOperator;
  readonly properties: Volume;
  readonly requirement: OrderRequirement;
  readonly plan: TimedPlan;
  readonly context: CostModel;
}

export type ModelMGroup = Group<ModelM>;
export type ModelMExpression = LogicalExpression<ModelM>;

export function requirementKey({ order, bound }: OrderRequirement): string {
  if (order.length === 0 && bound === undefined) return '';
  const keys = order.map((key) => `${key.column.id} ${key.descending} ${key.nullsFirst}`);
  return `${keys.join()} ${bound}`;
}
