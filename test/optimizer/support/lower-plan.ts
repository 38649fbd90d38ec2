/**
 * Says in logical operators what a physical plan means, so that the rewrite's interpreter can run
 * it. Rivers move rows and change none; `plan-contract.ts` checks that they are the right ones.
 */
import { and, compare, passThrough } from '../../../src/plan/expression-builders.ts';
import { childrenOf } from '../../../src/plan/physical-structure.ts';
import { BOOLEAN } from '../../../src/types/sql-type.ts';

const MIRRORED = { right: 'left', 'right-semi': 'semi', 'right-anti': 'anti' };

export function lowerQuery({ plan, output, shared }) {
  const lowered = shared.map((block) => ({ ...block, plan: lower(block.plan, []) }));
  return { plan: lower(plan, []), output, shared: lowered };
}

/** Keeps only the operator's `columns`, so that a column that was dropped too soon is missed. */
function lower(plan, joins) {
  const inputs = childrenOf(plan).map((input) => lower(input, [...joins, plan]));
  return project(lowerOperator(plan, inputs, joins), plan.columns.map(passThrough));
}

const project = (input, assignments) => ({ kind: 'project', input, assignments });
const filter = (input, predicates) => ({ kind: 'filter', input, predicate: and(predicates) });

function lowerOperator(plan, inputs, joins) {
  const [input, second] = inputs;
  switch (plan.kind) {
    case 'table-scan': {
      const scan = filter({ ...plan, kind: 'scan' }, plan.predicates);
      return plan.joinFilters.reduce((left, each) => applyJoinFilter(left, each, joins), scan);
    }
    case 'values-scan':
      return { ...plan, kind: 'values' };
    case 'filter':
      return filter(input, plan.predicates);
    case 'project':
      return project(input, [...plan.input.columns.map(passThrough), ...plan.assignments]);
    case 'hash-join':
      return lowerJoin(plan, input, second);
    case 'merge-join': {
      const keys = plan.keys.map(({ left, right }) => ({ probe: left, build: right }));
      return lowerJoin({ ...plan, keys }, input, second);
    }
    case 'dependent-join':
      return { ...plan, kind: 'join', left: input, right: second, dependent: true };
    case 'hash-aggregate': {
      if (plan.phase !== 'final') return { ...plan, kind: 'aggregate', input };
      // Here the partial phase has seen all the rows, so its states are the results.
      const results = plan.aggregates.map((call) => ({ ...call, expression: call.operands[0] }));
      return project(input, [...plan.keys.map(passThrough), ...results]);
    }
    case 'sort': {
      const count = plan.bound && { kind: 'constant', value: BigInt(plan.bound) };
      return { kind: 'limit', input: { ...plan, input }, count };
    }
    case 'first-of-group':
      return { ...plan, kind: 'distinct-on', input };
    case 'append':
      return { ...plan, kind: 'union-all', inputs };
    // It drops only rows that the operator above it would drop.
    case 'contenders':
    case 'exchange':
      return input;
    default:
      return { ...plan, input };
  }
}

function keyTest({ probe, build, nullsMatch }) {
  if (!nullsMatch) return compare('=', probe, build);
  return { kind: 'not-distinct', type: BOOLEAN, operands: [probe, build] };
}

function lowerJoin({ type, keys, residual, mark }, probe, build) {
  const [left, right] = MIRRORED[type] ? [build, probe] : [probe, build];
  const join = { kind: 'join', type: MIRRORED[type] ?? type, left, right };
  const condition = and([...keys.map(keyTest), ...residual]);
  if (mark?.test !== 'key') return { ...join, condition, mark };
  return { ...join, condition: and([]), mark: { ...mark, test: condition } };
}

function applyJoinFilter(left, { join, columns }, joins) {
  const { build, keys } = joins.find(({ id }) => id === join);
  const condition = and(keys.map((key, index) => compare('=', columns[index], key.build)));
  return { kind: 'join', type: 'semi', left, right: lower(build, joins), condition };
}
