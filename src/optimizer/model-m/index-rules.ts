/** The rules that read a table through an index: for a range, for an order, and for an extreme. */
import { aggregateFunction } from '../../functions/registry.ts';
import { constant } from '../../plan/expression-builders.ts';
import type { AggregateCall } from '../../plan/expression.ts';
import { BIGINT } from '../../types/sql-type.ts';
import type { Candidate, ImplementationRule } from '../cascades/rule.ts';
import { isSame } from '../indexes/implication.ts';
import { asKey } from '../indexes/restrictions.ts';
import type { TimedPlan } from './cost-model.ts';
import { pathsOf } from './index-joins.ts';
import type { ModelM } from './model.ts';
import { NO_INPUT, plainStep } from './operators.ts';

const planned = (plan: TimedPlan): Candidate<ModelM> => ({ inputs: [], assemble: () => plan });

export const indexScan: ImplementationRule<ModelM> = {
  kind: 'implementation',
  name: 'index-scan',
  optional: true,
  apply({ operator }, { group, requirement }, { costs }) {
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
  apply({ operator }, { group, requirement: { order, fractionRead } }, { costs }) {
    if (operator.kind !== 'scan' || !operator.paths || order.length === 0) return [];
    const { paths } = operator;
    return paths
      .ordered(order)
      .map((path) => planned(costs.source(paths.stepOf(path, group.properties, fractionRead))));
  },
};

/** `min` or `max` of a key needs only the first row from one end of the index. */
export const indexExtreme: ImplementationRule<ModelM> = {
  kind: 'implementation',
  name: 'index-extreme',
  optional: true,
  apply({ operator, inputs }, { group, requirement }, { costs }) {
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
      const first = costs.pipe(plainStep(limit, [scan.step], { ...properties, rows: 1 }), scan);
      return planned(costs.pipe(plainStep(plan, [first.step], group.properties), first));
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
