/** The search space of Model-M (Nippl ch. 6). */
import { expressionKey } from '../../plan/expression-analysis.ts';
import type { ColumnFactory, Expression, SortKey } from '../../plan/expression.ts';
import type { JoinType } from '../../plan/logical.ts';
import type { Group, LogicalExpression, Memo } from '../cascades/memo.ts';
import type { PlanningOptions } from '../environment.ts';
import type { ColumnEstimates } from '../estimation/columns.ts';
import type { IndexPaths } from '../indexes/index-paths.ts';
import type { OrderTerm } from '../indexes/key-range.ts';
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
  /** A derived one is a rule's work, which that rule leaves alone. */
  | { readonly kind: 'plain'; readonly plan: PlainOperator; readonly isDerived?: boolean }
  | { readonly kind: 'sort'; readonly keys: readonly SortKey[] }
  /** The join of a set of relations, in no order yet. */
  | { readonly kind: 'join-set'; readonly region: JoinRegion; readonly set: RelationSet }
  | {
      readonly kind: 'join';
      readonly join: JoinOperator;
      readonly isGreedy: boolean;
      readonly region: JoinRegion;
      readonly sets: readonly [left: RelationSet, right: RelationSet];
    };

export interface OrderRequirement {
  /** Empty for any order. */
  readonly order: readonly OrderTerm[];
  /** Only this many first rows will be read. */
  readonly bound?: number;
  /** The part of the ordered rows that is expected to be read. Only costs depend on it. */
  readonly fractionRead?: number;
  /** The group's own operators must give the order, since the consumer could as well sort. */
  readonly withoutSort?: boolean;
}

export const ANY_ORDER: OrderRequirement = { order: [] };

export interface ModelMContext {
  readonly costs: CostModel;
  readonly memo: Memo<ModelM>;
  readonly estimates: ColumnEstimates;
  readonly columns: ColumnFactory;
  readonly options: PlanningOptions;
}

export interface ModelM {
  readonly operator: ModelMOperator;
  readonly properties: Volume;
  readonly requirement: OrderRequirement;
  readonly plan: TimedPlan;
  readonly context: ModelMContext;
}

export type ModelMGroup = Group<ModelM>;
export type ModelMExpression = LogicalExpression<ModelM>;

export function requirementKey(requirement: OrderRequirement): string {
  const { order, bound, fractionRead = 1, withoutSort = false } = requirement;
  if (order.length === 0 && bound === undefined) return '';
  const terms = order.map(
    ({ expression, descending, nullsFirst }) =>
      `${expressionKey(expression)} ${descending} ${nullsFirst}`,
  );
  return `${terms.join()} ${bound} ${fractionRead} ${withoutSort}`;
}
