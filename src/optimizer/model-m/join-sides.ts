/** What the methods of joining have in common. */
import type { JoinType } from '../../plan/logical.ts';
import type { HashJoinType } from '../../plan/physical.ts';
import { clampRows } from '../estimation/cardinality.ts';
import type { OrderTerm } from '../indexes/key-range.ts';
import type { Volume } from '../step.ts';
import type { CostModel, TimedPlan } from './cost-model.ts';
import type { JoinOperator, ModelMExpression, ModelMGroup } from './model.ts';
import { filterStep } from './operators.ts';
import { isSubset } from './relation-set.ts';

/** The type that a join has when its inputs change places. */
const COMMUTED: Partial<Record<JoinType, HashJoinType>> = {
  inner: 'inner',
  full: 'full',
  left: 'right',
  semi: 'right-semi',
  anti: 'right-anti',
};

export type OrientedJoin = Omit<JoinOperator, 'type'> & { readonly type: HashJoinType };

export function commute(join: JoinOperator): OrientedJoin | undefined {
  const type = COMMUTED[join.type];
  if (!type) return undefined;
  const { condition, pairs, rows, filters } = join;
  const keys = condition.keys.map(({ probe, build, nullsMatch }) => ({
    probe: build,
    build: probe,
    nullsMatch,
  }));
  return { type, condition: { keys, residual: condition.residual }, pairs, rows, filters };
}

/** A join whose rows follow those of its first input, which has the keys' `probe` sides. */
export interface JoinSides {
  readonly join: OrientedJoin;
  readonly first: ModelMGroup;
  readonly second: ModelMGroup;
  readonly firstHolds: (order: readonly OrderTerm[]) => boolean;
}

export function orientationsOf({ operator, inputs }: ModelMExpression): JoinSides[] {
  if (operator.kind !== 'join') return [];
  const { join, region, sets } = operator;
  const sidesOf = (oriented: OrientedJoin, side: 0 | 1): JoinSides => ({
    join: oriented,
    first: inputs[side],
    second: inputs[1 - side],
    firstHolds: (order) =>
      isSubset(region.parts.relationsOf(order.map((term) => term.expression)), sets[side]),
  });
  const commuted = join.type === 'inner' ? commute(join) : undefined;
  return commuted ? [sidesOf(join, 0), sidesOf(commuted, 1)] : [sidesOf(join, 0)];
}

export function unfilteredVolume({ filters, rows }: OrientedJoin, volume: Volume): Volume {
  return filters.length === 0 ? volume : { ...volume, rows: clampRows(rows) };
}

export function withFilters(
  joined: TimedPlan,
  { filters }: OrientedJoin,
  volume: Volume,
  costs: CostModel,
): TimedPlan {
  return filters.length === 0
    ? joined
    : costs.pipe(filterStep(filters, joined.step, volume), joined);
}
