import type {
  Candidate,
  EnforcerRule,
  ImplementationRule,
  Rule,
  TransformationRule,
} from '../cascades/rule.ts';
import { streamedInputs } from '../step.ts';
import { commute, HashJoinCandidate } from './hash-join.ts';
import { indexJoin, indexSemiJoin } from './index-joins.ts';
import { indexExtreme, indexScan, orderedIndexScan } from './index-rules.ts';
import { ANY_ORDER, type ModelM } from './model.ts';
import { inputBound, plainStep, sortStep } from './operators.ts';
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

const hashJoin: ImplementationRule<ModelM> = {
  kind: 'implementation',
  name: 'hash-join',
  apply({ operator, inputs }, { group, requirement }, costs) {
    if (operator.kind !== 'join' || requirement.order.length > 0) return [];
    const { join, isGreedy } = operator;
    const candidates = [new HashJoinCandidate(join, inputs, group.properties, isGreedy, costs)];
    const commuted = commute(join);
    if (!commuted) return candidates;
    const swapped = inputs.toReversed();
    return [
      ...candidates,
      new HashJoinCandidate(commuted, swapped, group.properties, isGreedy, costs),
    ];
  },
};

const tableScan: ImplementationRule<ModelM> = {
  kind: 'implementation',
  name: 'table-scan',
  apply({ operator }, { requirement }, costs) {
    if (operator.kind !== 'scan' || requirement.order.length > 0) return [];
    return [{ inputs: [], assemble: () => costs.source(operator.step) }];
  },
};

const plainOperator: ImplementationRule<ModelM> = {
  kind: 'implementation',
  name: 'plain-operator',
  apply({ operator, inputs }, { group, requirement }, costs) {
    if (operator.kind !== 'plain' || requirement.order.length > 0) return [];
    const bound = inputBound(operator.plan, requirement.bound);
    const candidate: Candidate<ModelM> = {
      inputs: inputs.map((input) => ({ group: input, requirement: { order: [], bound } })),
      assemble(planned) {
        const steps = planned.map(({ step }) => step);
        const step = plainStep(operator.plan, steps, group.properties);
        if (step === steps[0]) return planned[0];
        if (planned.length === 0) return costs.source(step);
        return costs.pipe(step, planned.slice(0, streamedInputs(step).length));
      },
    };
    return [candidate];
  },
};

/** ORDER BY is no operator of its own: it asks its input for the order. */
const requireOrder: ImplementationRule<ModelM> = {
  kind: 'implementation',
  name: 'require-order',
  apply({ operator, inputs: [group] }, { requirement: { order, bound } }) {
    if (operator.kind !== 'sort' || order.length > 0) return [];
    const requirement = { order: operator.keys, bound };
    return [{ inputs: [{ group, requirement }], assemble: ([input]) => input }];
  },
};

const enforceOrder: EnforcerRule<ModelM> = {
  kind: 'enforcer',
  name: 'enforce-order',
  apply({ group, requirement: { order, bound } }, costs) {
    if (order.length === 0) return [];
    return [
      {
        inputs: [{ group, requirement: ANY_ORDER }],
        assemble: ([input]) => costs.pipe(sortStep(order, bound, input.step), [input]),
      },
    ];
  },
};

export const MODEL_M_RULES: readonly Rule<ModelM>[] = [
  greedyJoinOrder,
  enumerateJoins,
  hashJoin,
  indexJoin,
  indexSemiJoin,
  tableScan,
  indexScan,
  plainOperator,
  indexExtreme,
  requireOrder,
  orderedIndexScan,
  enforceOrder,
];
