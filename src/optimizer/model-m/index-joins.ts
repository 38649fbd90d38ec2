/** Joins that look each row of one input up in an index of the other, which is then never scanned. */
import { and, compare } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import type { DependentJoin, JoinKey } from '../../plan/physical.ts';
import { BOOLEAN } from '../../types/sql-type.ts';
import type { ImplementationRule } from '../cascades/rule.ts';
import { COST } from '../cost/constants.ts';
import { buildWork } from '../cost/operator-work.ts';
import type { IndexPaths } from '../indexes/index-paths.ts';
import { asKey } from '../indexes/restrictions.ts';
import { makeStep, type Step, UNFINISHED, type Volume } from '../step.ts';
import type { CostModel, TimedPlan } from './cost-model.ts';
import {
  commute,
  orientationsOf,
  type OrientedJoin,
  unfilteredVolume,
  withFilters,
} from './join-sides.ts';
import { ANY_ORDER, type ModelM, type ModelMGroup } from './model.ts';
import { NO_INPUT, plainStep } from './operators.ts';
import { orderOfFirstInput } from './orders.ts';

/** One way to run a join on a plan of its outer input, whose order it keeps. */
type LookUp = (outer: TimedPlan) => TimedPlan;

interface JoinDemand {
  readonly volume: Volume;
  /** Below 1 when a limit stops the join early. */
  readonly fractionRead: number;
}

export const indexJoin: ImplementationRule<ModelM> = {
  kind: 'implementation',
  name: 'index-join',
  optional: true,
  apply(expression, { group, requirement }, { costs, options }) {
    if (options.indexJoins === false || !expression.inputs.some(pathsOf)) return [];
    const { fractionRead = 1 } = requirement;
    const demand = { volume: group.properties, fractionRead };
    return orientationsOf(expression).flatMap(({ join, first, second, firstHolds }) => {
      const order = orderOfFirstInput(requirement.order, join);
      if (!firstHolds(order)) return [];
      const inputs = [{ group: first, requirement: { order, fractionRead } }];
      return lookUps(join, first, second, demand, costs).map((lookUp) => ({
        inputs,
        assemble: ([outer]) => lookUp(outer),
      }));
    });
  },
};

/** `key IN (subquery)` looks up each of the subquery's distinct values, and so finds no row twice. */
export const indexSemiJoin: ImplementationRule<ModelM> = {
  kind: 'implementation',
  name: 'index-semi-join',
  optional: true,
  apply({ operator, inputs: [left, right] }, { group, requirement }, { costs, options }) {
    if (operator.kind !== 'join' || requirement.order.length > 0 || !pathsOf(left)) return [];
    const { type, condition } = operator.join;
    if (type !== 'semi' || condition.residual.length > 0 || options.indexJoins === false) return [];
    const values = condition.keys.map(({ build }) => asKey(build));
    const keys = values.filter((value) => value.kind === 'column');
    const join = commute({ ...operator.join, type: 'inner' });
    if (!join || keys.length < values.length) return [];
    const distinct = (input: TimedPlan) => {
      const plan = { kind: 'distinct-on', input: NO_INPUT, keys } as const;
      return costs.pipe(plainStep(plan, [input.step], right.properties), input);
    };
    const demand = { volume: group.properties, fractionRead: 1 };
    return lookUps(join, right, left, demand, costs).map((lookUp) => ({
      inputs: [{ group: right, requirement: ANY_ORDER }],
      assemble: ([outer]) => lookUp(distinct(outer)),
    }));
  },
};

export function pathsOf({ expressions: [{ operator }] }: ModelMGroup): IndexPaths | undefined {
  return operator.kind === 'scan' ? operator.paths : undefined;
}

function equalityOf({ probe, build, nullsMatch }: JoinKey): Expression {
  if (nullsMatch) return { kind: 'not-distinct', type: BOOLEAN, operands: [build, probe] };
  return compare('=', build, probe);
}

/** Nothing for the joins that must see all the inner rows: for those without a match, or for NULLs. */
function dependentForm({ type, condition }: OrientedJoin) {
  if (type === 'full' || type === 'right' || type === 'right-semi' || type === 'right-anti') {
    return undefined;
  }
  const form: Pick<DependentJoin, 'type' | 'condition'> = {
    type,
    condition: and(condition.residual),
  };
  if (!condition.mark) return form;
  const { column, test } = condition.mark;
  return test === 'key' ? undefined : { ...form, mark: { column, test } };
}

/** To scan the table and hash it. Look-ups that cost more than this aren't worth planning. */
function tableWork({ expressions: [{ operator }], properties }: ModelMGroup): number {
  return (operator.kind === 'scan' ? operator.step.work : 0) + buildWork(properties);
}

function lookUps(
  join: OrientedJoin,
  outer: ModelMGroup,
  inner: ModelMGroup,
  { volume, fractionRead }: JoinDemand,
  costs: CostModel,
): LookUp[] {
  const paths = pathsOf(inner);
  const form = paths && dependentForm(join);
  if (!form || outer.properties.rows * fractionRead * COST.indexProbe > tableWork(inner)) return [];
  const { id, columns, estimate } = UNFINISHED;
  // The other types look up a batch of rows with one start of the scan.
  const restart = ['semi', 'anti', 'mark'].includes(form.type) ? COST.rerun : 0;
  const joinStep = (left: Step, right: Step) =>
    makeStep(
      {
        kind: 'dependent-join',
        id,
        columns,
        estimate,
        left: left.operator,
        right: right.operator,
        ...form,
      },
      [left, right],
      unfilteredVolume(join, volume),
      left.volume.rows * fractionRead * (restart + right.work),
    );
  return paths.joined(join.condition.keys.map(equalityOf)).map((path) => (left) => {
    const step = joinStep(left.step, paths.stepOf(path, inner.properties));
    return withFilters(costs.beside(step, [left]), join, volume, costs);
  });
}
