/** The rules that read a table through an index: for a range, for an order, and for an extreme. */
import { aggregateFunction } from '../../functions/registry.ts';
import { referencedColumns, substituteColumns } from '../../plan/expression-analysis.ts';
import { constant } from '../../plan/expression-builders.ts';
import type { AggregateCall, SortKey } from '../../plan/expression.ts';
import type { Project } from '../../plan/logical.ts';
import { BIGINT } from '../../types/sql-type.ts';
import type { Candidate, ImplementationRule } from '../cascades/rule.ts';
import { isSame } from '../indexes/implication.ts';
import type { OrderTerm } from '../indexes/key-range.ts';
import { asKey } from '../indexes/restrictions.ts';
import type { CostModel, TimedPlan } from './cost-model.ts';
import { type LookUp, lookUpsOf, NO_INPUT, pathsOf } from './index-joins.ts';
import { ANY_ORDER, type ModelM, type ModelMGroup } from './model.ts';
import { plainStep } from './operators.ts';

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
  apply({ operator, inputs: [group] }, { requirement: { order, bound = Infinity } }, costs) {
    if (operator.kind !== 'sort' || order.length > 0) return [];
    const fractionRead = Math.min(1, bound / group.properties.rows);
    const plans = () => inOrder(group, operator.keys.map(termOf), fractionRead, costs);
    if (fractionRead === 1 || !isJoin(group)) return plans().map(planned);
    // The input's plan isn't used, but looking for one is what lists the orders of its joins.
    const candidate: Candidate<ModelM> = {
      inputs: [{ group, requirement: ANY_ORDER }],
      inputLimit: () => Infinity,
      assemble: () =>
        plans()
          .sort((left, right) => left.cost - right.cost)
          .at(0),
    };
    return [candidate];
  },
};

const termOf = ({ column, ...direction }: SortKey): OrderTerm => ({
  expression: column,
  ...direction,
});

function isJoin({ expressions: [{ operator, inputs }] }: ModelMGroup): boolean {
  if (operator.kind === 'plain' && operator.plan.kind === 'project') return isJoin(inputs[0]);
  return operator.kind === 'join-set' || operator.kind === 'join';
}

/** Looks for a scan in that order, through projections and the outer sides of index joins. */
function inOrder(
  group: ModelMGroup,
  order: readonly OrderTerm[],
  fractionRead: number,
  costs: CostModel,
): TimedPlan[] {
  const { expressions, properties } = group;
  const paths = pathsOf(group);
  if (paths) {
    const steps = paths.ordered(order).map((path) => paths.stepOf(path, properties, fractionRead));
    return steps.map((step) => costs.source(step));
  }
  const [{ operator, inputs }] = expressions;
  if (operator.kind === 'plain' && operator.plan.kind === 'project') {
    const { plan } = operator;
    return inOrder(inputs[0], orderBelow(plan, order), fractionRead, costs).map((input) => {
      const step = plainStep(plan, [input.step], properties);
      if (step === input.step) return input;
      return costs.pipe({ ...step, work: step.work * fractionRead }, [input]);
    });
  }
  const lookUp = fractionRead < 1 && lookUpBeneath(group, order, fractionRead, costs);
  if (!lookUp) return [];
  const outers = inOrder(lookUp.outer, order, fractionRead, costs);
  return outers.map((outer) => lookUp.over(outer));
}

function orderBelow({ assignments }: Project, order: readonly OrderTerm[]): OrderTerm[] {
  const meanings = new Map(assignments.map(({ column, expression }) => [column.id, expression]));
  return order.map((term) => ({
    ...term,
    expression: asKey(substituteColumns(term.expression, meanings)),
  }));
}

/** The first index join of the group whose inner table has no part in the order. */
function lookUpBeneath(
  group: ModelMGroup,
  order: readonly OrderTerm[],
  fractionRead: number,
  costs: CostModel,
) {
  const sorted = new Set(
    referencedColumns(order.map((term) => term.expression)).map(({ id }) => id),
  );
  const isUnsorted = ({ paths }: LookUp) =>
    !paths.scan.sources.some(({ column }) => sorted.has(column.id));
  const demand = { volume: group.properties, fractionRead };
  for (const { operator, inputs } of group.expressions) {
    if (operator.kind !== 'join') continue;
    const found = lookUpsOf(operator.join, inputs, demand, costs).find(isUnsorted);
    if (found) return found;
  }
  return undefined;
}

/** `min` or `max` of a key needs only the first row from one end of the index. */
export const indexExtreme: ImplementationRule<ModelM> = {
  kind: 'implementation',
  name: 'index-extreme',
  optional: true,
  apply({ operator, inputs }, { group, requirement }, costs) {
    if (operator.kind !== 'plain' || requirement.order.length > 0) return [];
    const { plan } = operator;
    if (plan.kind !== 'aggregate' || plan.keys.length > 0) return [];
    const paths = pathsOf(inputs[0]);
    const extreme = paths && commonExtreme(plan.aggregates);
    if (!extreme) return [];
    const { properties } = inputs[0];
    return paths.extreme(extreme.operand, extreme.isGreatest).map((path) => {
      const scan = costs.source(paths.stepOf(path, properties, 1 / properties.rows));
      const limit = { kind: 'limit', input: NO_INPUT, count: constant(1n, BIGINT) } as const;
      const first = costs.pipe(plainStep(limit, [scan.step], { ...properties, rows: 1 }), [scan]);
      return planned(costs.pipe(plainStep(plan, [first.step], group.properties), [first]));
    });
  },
};

function commonExtreme(calls: readonly AggregateCall[]) {
  const operand = calls.at(0)?.operands.at(0);
  if (!operand) return undefined;
  const { kernel } = aggregateFunction(calls[0].function);
  const isAlike = (call: AggregateCall) =>
    call.function === calls[0].function && !call.filter && isSame(call.operands[0], operand);
  if ((kernel !== 'min' && kernel !== 'max') || !calls.every(isAlike)) return undefined;
  return { operand: asKey(operand), isGreatest: kernel === 'max' };
}
