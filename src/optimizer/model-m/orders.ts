/**
 * Interesting orders. An order is asked of a group, and goes down through the operators that keep
 * it, until an index or an earlier ORDER BY has it already, or a sort makes it.
 */
import { substituteColumns } from '../../plan/expression-analysis.ts';
import type { SortKey } from '../../plan/expression.ts';
import type { Project } from '../../plan/logical.ts';
import type { EnforcerRule, ImplementationRule } from '../cascades/rule.ts';
import { countGroups } from '../estimation/cardinality.ts';
import { isSame } from '../indexes/implication.ts';
import type { OrderTerm } from '../indexes/key-range.ts';
import { asKey } from '../indexes/restrictions.ts';
import { hasLevels } from '../rewrite/aggregates/levels.ts';
import type { OrientedJoin } from './join-sides.ts';
import { ANY_ORDER, type ModelM, type ModelMGroup, type OrderRequirement } from './model.ts';
import { inputBound, type PlainOperator, plainStep, sortStep } from './operators.ts';

/** ORDER BY is no operator of its own: it asks its input for the order. */
export const requireOrder: ImplementationRule<ModelM> = {
  kind: 'implementation',
  name: 'require-order',
  apply({ operator, inputs: [group] }, { requirement: { order: wanted, bound } }) {
    if (operator.kind !== 'sort') return [];
    const order = operator.keys.map(({ column, ...direction }) => ({
      expression: column,
      ...direction,
    }));
    if (!startsWith(order, wanted)) return [];
    const fractionRead = Math.min(1, (bound ?? Infinity) / group.properties.rows);
    const requirement = { order, bound, fractionRead };
    return [{ inputs: [{ group, requirement }], assemble: ([input]) => input }];
  },
};

export const enforceOrder: EnforcerRule<ModelM> = {
  kind: 'enforcer',
  name: 'enforce-order',
  apply({ group, requirement: { order, bound, withoutSort } }, { costs }) {
    if (order.length === 0 || withoutSort) return [];
    const keys = order.flatMap(({ expression: column, ...direction }): SortKey[] =>
      column.kind === 'column' ? [{ column, ...direction }] : [],
    );
    if (keys.length < order.length) return [];
    return [
      {
        inputs: [{ group, requirement: ANY_ORDER }],
        // It goes first, so that there is a plan however soon the budget ends.
        promise: 1,
        assemble: ([input]) => costs.pipe(sortStep(keys, bound, input.step), input),
      },
    ];
  },
};

export const keepOrder: ImplementationRule<ModelM> = {
  kind: 'implementation',
  name: 'keep-order',
  optional: true,
  apply({ operator, inputs: [input] }, { group, requirement }, { costs }) {
    if (operator.kind !== 'plain' || requirement.order.length === 0) return [];
    const below = requirementBelow(operator.plan, requirement, input);
    if (!below) return [];
    return [
      {
        inputs: [{ group: input, requirement: below }],
        assemble([planned]) {
          const step = plainStep(operator.plan, [planned.step], group.properties);
          if (step === planned.step) return planned;
          return costs.pipe({ ...step, work: step.work * (below.fractionRead ?? 1) }, planned);
        },
      },
    ];
  },
};

/** Under a limit, grouping rows that come in the wanted order ends with the last wanted group. */
export const groupInOrder: ImplementationRule<ModelM> = {
  kind: 'implementation',
  name: 'group-in-order',
  optional: true,
  apply(
    { operator, inputs: [input] },
    { group, requirement: { order, fractionRead = 1 } },
    { costs, estimates },
  ) {
    if (operator.kind !== 'plain' || order.length === 0 || fractionRead === 1) return [];
    const { plan } = operator;
    if (plan.kind !== 'aggregate' || !plan.aggregates.every(hasLevels)) return [];
    const sortedBy = order.flatMap(
      ({ expression }) => plan.keys.find((key) => isSame(key, expression)) ?? [],
    );
    if (sortedBy.length < order.length) return [];
    // Groups end only when the sort key changes, which may be seldom.
    const values = countGroups(sortedBy, input.properties.rows, estimates);
    const read = Math.min(1, fractionRead + 1 / values);
    return [
      {
        inputs: [{ group: input, requirement: { order, fractionRead: read, withoutSort: true } }],
        assemble([planned]) {
          const step = plainStep({ ...plan, sortedBy }, [planned.step], group.properties);
          return costs.pipe({ ...step, work: step.work * read }, planned);
        },
      },
    ];
  },
};

/** A sort right below one of these would be no cheaper than one above it. */
function requirementBelow(
  plan: PlainOperator,
  { order, bound, fractionRead }: OrderRequirement,
  input: ModelMGroup,
): OrderRequirement | undefined {
  const withoutSort = true;
  switch (plan.kind) {
    case 'project':
      return { order: orderBelow(plan, order), bound, fractionRead, withoutSort };
    case 'filter':
      return { order, fractionRead, withoutSort };
    case 'limit':
    case 'distinct-on':
      // Their input's order decides which rows they give, so it must be the query's own.
      if (input.expressions[0].operator.kind !== 'sort') return undefined;
      return { order, bound: inputBound(plan, undefined), withoutSort };
    default:
      return undefined;
  }
}

function orderBelow({ assignments }: Project, order: readonly OrderTerm[]): OrderTerm[] {
  const meanings = new Map(assignments.map(({ column, expression }) => [column.id, expression]));
  return order.map((term) => ({
    ...term,
    expression: asKey(substituteColumns(term.expression, meanings)),
  }));
}

/** The order in terms of a join's first input, as far as an inner join's keys allow. */
export function orderOfFirstInput(order: readonly OrderTerm[], { type, condition }: OrientedJoin) {
  if (type !== 'inner') return order;
  return order.map((term): OrderTerm => {
    const key = condition.keys.find(({ build }) => isSame(asKey(build), term.expression));
    return key ? { ...term, expression: asKey(key.probe) } : term;
  });
}

function startsWith(order: readonly OrderTerm[], prefix: readonly OrderTerm[]): boolean {
  return prefix.every(({ expression, descending, nullsFirst }, at) => {
    const term = order.at(at);
    const isAlike = term?.descending === descending && term.nullsFirst === nullsFirst;
    return isAlike && isSame(term.expression, expression);
  });
}
