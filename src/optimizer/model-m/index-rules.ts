/** The rules that read a table through an index: for a range, for an order, and for a join. */
import { and, compare } from '../../plan/expression-builders.ts';
import { substituteColumns } from '../../plan/expression-analysis.ts';
import type { Expression, SortKey } from '../../plan/expression.ts';
import type { JoinKey } from '../../plan/physical.ts';
import { BOOLEAN } from '../../types/sql-type.ts';
import type { Candidate, ImplementationRule } from '../cascades/rule.ts';
import { COST } from '../cost/constants.ts';
import { clampRows } from '../estimation/cardinality.ts';
import type { OrderTerm } from '../indexes/key-range.ts';
import { withoutRelabel } from '../indexes/usable.ts';
import { makeStep, type Step, UNFINISHED, type Volume } from '../step.ts';
import type { CostModel, TimedPlan } from './cost-model.ts';
import { commute, type OrientedJoin } from './hash-join.ts';
import { ANY_ORDER, type ModelM, type ModelMGroup } from './model.ts';
import { filterStep, plainStep } from './operators.ts';

const planned = (plan: TimedPlan): Candidate<ModelM> => ({ inputs: [], assemble: () => plan });

export const indexScan: ImplementationRule<ModelM> = {
  kind: 'implementation',
  name: 'index-scan',
  optional: true,
  apply({ operator }, { group, requirement }, costs) {
    if (operator.kind !== 'scan' || !operator.paths || requirement.order.length > 0) return [];
    const { paths } = operator;
    const steps = paths.restricted().map((path) => paths.stepOf(path, group.properties));
    return steps.map((step) => planned(costs.source(step)));
  },
};

/** Takes the place of a sort. Under a limit it reads only the rows that are wanted. */
export const orderedIndexScan: ImplementationRule<ModelM> = {
  kind: 'implementation',
  name: 'ordered-index-scan',
  optional: true,
  apply({ operator, inputs }, { requirement: { order, bound } }, costs) {
    if (operator.kind !== 'sort' || order.length > 0) return [];
    return inOrder(inputs[0], operator.keys.map(termOf), bound, costs).map(planned);
  },
};

const termOf = ({ column, ...direction }: SortKey): OrderTerm => ({
  expression: column,
  ...direction,
});

/** Looks through projections for a scan. */
function inOrder(
  { expressions, properties }: ModelMGroup,
  order: readonly OrderTerm[],
  bound: number | undefined,
  costs: CostModel,
): TimedPlan[] {
  const [{ operator, inputs }] = expressions;
  const fractionRead = Math.min(1, (bound ?? Infinity) / properties.rows);
  if (operator.kind === 'scan' && operator.paths) {
    const { paths } = operator;
    const steps = paths.ordered(order).map((path) => paths.stepOf(path, properties, fractionRead));
    return steps.map((step) => costs.source(step));
  }
  if (operator.kind !== 'plain' || operator.plan.kind !== 'project') return [];
  const { plan } = operator;
  const meanings = new Map(
    plan.assignments.map(({ column, expression }) => [column.id, expression]),
  );
  const below = order.map((term) => ({
    ...term,
    expression: withoutRelabel(substituteColumns(term.expression, meanings)),
  }));
  return inOrder(inputs[0], below, bound, costs).map((input) => {
    const step = plainStep(plan, [input.step], properties);
    return step === input.step
      ? input
      : costs.pipe({ ...step, work: step.work * fractionRead }, [input]);
  });
}

/** Looks each row of one input up in an index of the other, which is then never scanned. */
export const indexJoin: ImplementationRule<ModelM> = {
  kind: 'implementation',
  name: 'index-join',
  optional: true,
  apply({ operator, inputs }, { group, requirement }, costs) {
    if (operator.kind !== 'join' || requirement.order.length > 0) return [];
    const { join } = operator;
    const [left, right] = inputs;
    const commuted = join.type === 'inner' && hasIndexes(left) ? commute(join) : undefined;
    return [
      ...lookUps(join, left, right, group.properties, costs),
      ...(commuted ? lookUps(commuted, right, left, group.properties, costs) : []),
    ];
  },
};

function hasIndexes({ expressions }: ModelMGroup): boolean {
  const { operator } = expressions[0];
  return operator.kind === 'scan' && operator.paths !== undefined;
}

function equalityOf({ probe, build, nullsMatch }: JoinKey): Expression {
  if (nullsMatch) return { kind: 'not-distinct', type: BOOLEAN, operands: [build, probe] };
  return compare('=', build, probe);
}

function lookUps(
  { type, condition, rows, filters }: OrientedJoin,
  outer: ModelMGroup,
  inner: ModelMGroup,
  volume: Volume,
  costs: CostModel,
): Candidate<ModelM>[] {
  const { operator } = inner.expressions[0];
  if (operator.kind !== 'scan' || !operator.paths) return [];
  if (
    type !== 'inner' &&
    type !== 'left' &&
    type !== 'semi' &&
    type !== 'anti' &&
    type !== 'single'
  ) {
    return [];
  }
  const { paths } = operator;
  const { id, columns, estimate } = UNFINISHED;
  const joinStep = (left: Step, right: Step) =>
    makeStep(
      {
        kind: 'dependent-join',
        id,
        columns,
        estimate,
        type,
        left: left.operator,
        right: right.operator,
        condition: and(condition.residual),
      },
      [left, right],
      filters.length === 0 ? volume : { ...volume, rows: clampRows(rows) },
      left.volume.rows * (COST.rerun + right.work),
    );
  return paths.joined(condition.keys.map(equalityOf)).map((path) => ({
    inputs: [{ group: outer, requirement: ANY_ORDER }],
    assemble([left]) {
      const step = joinStep(left.step, paths.stepOf(path, inner.properties));
      const joined = costs.pipe(step, [left]);
      return filters.length === 0
        ? joined
        : costs.pipe(filterStep(filters, step, volume), [joined]);
    },
  }));
}
