import type { Candidate, ImplementationRule, Rule, TransformationRule } from '../cascades/rule.ts';
import { streamedInputs } from '../step.ts';
import { aggregateBeforeJoin } from './early-aggregation.ts';
import { hashJoin } from './hash-join.ts';
import { indexJoin, indexSemiJoin } from './index-joins.ts';
import { indexExtreme, indexScan, orderedIndexScan } from './index-rules.ts';
import { mergeJoin } from './merge-join.ts';
import type { ModelM } from './model.ts';
import { inputBound, plainStep } from './operators.ts';
import { enforceOrder, groupInOrder, keepOrder, requireOrder } from './orders.ts';
import { membersOf } from './relation-set.ts';

/** A larger set can have more cuts than the whole budget allows. */
const LARGEST_ENUMERATED_SET = 12;

/** Gives every set a way to be joined when enumeration doesn't, and the search its first bound. */
const greedyJoinOrder: TransformationRule<ModelM> = {
  kind: 'transformation',
  name: 'greedy-join-order',
  apply({ operator }, _group, { exhausted }) {
    if (operator.kind !== 'join-set') return [];
    const join = operator.region.greedyJoin(operator.set, exhausted);
    return join ? [join] : [];
  },
};

/** Any bushy order ends in a join of two connected parts, so these are all, and none is repeated. */
const enumerateJoins: TransformationRule<ModelM> = {
  kind: 'transformation',
  name: 'enumerate-joins',
  optional: true,
  apply({ operator }) {
    if (operator.kind !== 'join-set') return [];
    const { region, set } = operator;
    return membersOf(set).length > LARGEST_ENUMERATED_SET ? [] : region.otherJoins(set);
  },
};

const tableScan: ImplementationRule<ModelM> = {
  kind: 'implementation',
  name: 'table-scan',
  apply({ operator }, { requirement }, { costs }) {
    if (operator.kind !== 'scan' || requirement.order.length > 0) return [];
    return [{ inputs: [], assemble: () => costs.source(operator.step) }];
  },
};

const plainOperator: ImplementationRule<ModelM> = {
  kind: 'implementation',
  name: 'plain-operator',
  apply({ operator, inputs }, { group, requirement }, { costs }) {
    if (operator.kind !== 'plain' || requirement.order.length > 0) return [];
    const bound = inputBound(operator.plan, requirement.bound);
    const candidate: Candidate<ModelM> = {
      inputs: inputs.map((input) => ({ group: input, requirement: { order: [], bound } })),
      assemble(planned) {
        const steps = planned.map(({ step }) => step);
        const step = plainStep(operator.plan, steps, group.properties);
        if (step === steps[0]) return planned[0];
        if (planned.length === 0) return costs.source(step);
        const streamed = planned.slice(0, streamedInputs(step).length);
        return planned.length === 1 ? costs.pipe(step, planned[0]) : costs.beside(step, streamed);
      },
    };
    return [candidate];
  },
};

export const MODEL_M_RULES: readonly Rule<ModelM>[] = [
  greedyJoinOrder,
  enumerateJoins,
  aggregateBeforeJoin,
  hashJoin,
  mergeJoin,
  indexJoin,
  indexSemiJoin,
  tableScan,
  indexScan,
  plainOperator,
  indexExtreme,
  requireOrder,
  keepOrder,
  groupInOrder,
  orderedIndexScan,
  enforceOrder,
];
