/** Checks a plan against what the comments of `src/plan/physical.ts` promise the engine. */
import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { ownColumns } from '../../../src/optimizer/columns-at-hand.ts';
import { needsSession, referencedColumns } from '../../../src/plan/expression-analysis.ts';
import { childrenOf, operatorExpressions } from '../../../src/plan/physical-structure.ts';

export function operatorsOf(plan) {
  return [plan, ...childrenOf(plan).flatMap(operatorsOf)];
}

export function checkPlan(query, options) {
  const all = [...query.shared, query].flatMap(({ plan }) => operatorsOf(plan));
  assert.equal(new Set(all.map(({ id }) => id)).size, all.length, 'identifiers are unique');
  for (const { estimate } of all) assert(Object.values(estimate).every(Number.isFinite));
  for (const { plan, columns, dop } of [...query.shared, { ...query, columns: query.output }]) {
    assertAmong(columns, plan.columns, 'the output');
    checkColumns(plan, []);
    checkBlock(plan, dop ?? 1, dop === undefined, options);
    checkJoinFilters(plan, []);
  }
}

function assertAmong(columns, available, what) {
  const missing = columns.filter(({ id }) => !available.some((column) => column.id === id));
  assert.deepEqual(missing, [], `${what} has its columns`);
}

function checkColumns(plan, outer) {
  const inputs = childrenOf(plan);
  const stored = (plan.sources ?? []).map(({ column }) => column);
  const readable = [...stored, ...inputs.flatMap(({ columns }) => columns)];
  assertAmong(referencedColumns(operatorExpressions(plan)), [...readable, ...outer], plan.kind);
  if (plan.kind === 'exchange') assert.deepEqual(plan.columns, plan.input.columns);
  if (plan.kind !== 'values-scan' && plan.kind !== 'append') {
    assertAmong(plan.columns, [...readable, ...ownColumns(plan)], plan.kind);
  }
  for (const input of inputs) {
    checkColumns(input, input === plan.right ? [...outer, ...plan.left.columns] : outer);
  }
}

function blockOperators(plan) {
  return plan.kind === 'exchange' ? [plan] : [plan, ...childrenOf(plan).flatMap(blockOperators)];
}

function checkBlock(top, dop, isTop, options) {
  const operators = blockOperators(top);
  const exchanges = operators.filter(({ kind }) => kind === 'exchange');
  const counts = new Set(exchanges.flatMap(({ river }) => river.partitions ?? []));
  assert(counts.size <= (isTop ? 0 : 1), 'a block has one partition count, and the top block none');
  const [shares = dop] = counts;
  if (counts.size > 0) assert(Number.isInteger(shares) && shares >= 2 && shares <= 64);
  if (shares > 1) checkDivided(top);
  if (!isTop && options.maxDop > 0) {
    assert(!operators.flatMap(operatorExpressions).some(needsSession), 'no session on a worker');
  }
  const builds = operators.map(({ build }) => build);
  for (const exchange of exchanges) {
    assert(exchange.dop >= 1 && exchange.dop <= options.maxDop, 'the DOP is within its limit');
    if (exchange.river.kind === 'replicate') assert(builds.includes(exchange));
    checkBlock(exchange.input, exchange.dop, false, options);
  }
  for (const { right } of operators.filter(({ kind }) => kind === 'dependent-join')) {
    assert(operatorsOf(right).every(({ kind, parallel }) => kind !== 'exchange' && !parallel));
  }
}

/** Each row must be in exactly one share, and each operator must see the rows that it needs. */
function checkDivided(plan) {
  if ('parallel' in plan) return assert(plan.parallel, 'a source is divided');
  if (plan.kind === 'exchange') return assert.equal(plan.river.kind, 'partition');
  assert(plan.kind !== 'limit');
  if (
    plan.kind === 'first-of-group' ||
    (plan.kind === 'hash-aggregate' && plan.phase !== 'partial')
  ) {
    assert(isGroupedBy(plan.input, plan.keys), 'a group is in one share');
  }
  if (plan.kind === 'hash-join' && plan.build.river?.kind !== 'replicate') {
    checkPrivateTable(plan);
  }
  if (plan.kind === 'merge-join') {
    checkDivided(plan.right);
    for (const side of ['left', 'right']) {
      const keys = plan.keys.map((key) => key[side]);
      assert(isGroupedBy(plan[side], keys), 'equal keys meet in one share');
    }
  }
  const inputs = childrenOf(plan);
  return (plan.kind === 'append' ? inputs : inputs.slice(0, 1)).forEach(checkDivided);
}

/** A share's own table has all the build rows, or all that its probe rows can match. */
function checkPrivateTable(join) {
  if (operatorsOf(join.build).every(({ kind, parallel }) => kind !== 'exchange' && !parallel)) {
    return assert(join.type !== 'full' && !join.type.startsWith('right'));
  }
  assert(join.keys.length > 0 && join.mark?.test !== 'key');
  checkDivided(join.build);
  for (const side of ['probe', 'build']) {
    const keys = join.keys.map((key) => key[side]);
    assert(isHashedBy(join[side], keys), 'equal keys meet in one share');
  }
}

function isHashedBy(plan, keys) {
  if (plan.kind === 'exchange') return isDeepStrictEqual(plan.river.keys, keys);
  return carriersOf(plan).some((input) => isHashedBy(input, keys));
}

/** The inputs from which every row of the operator stems. */
function carriersOf(plan) {
  if (plan.kind === 'append' || plan.type === 'full') return [];
  const inputs = childrenOf(plan).slice(plan.type?.startsWith('right') ? 1 : 0);
  return inputs.slice(0, plan.type === 'inner' ? 2 : 1);
}

function isGroupedBy(plan, keys) {
  if (plan.kind === 'exchange') {
    const riverKeys = plan.river.keys ?? [];
    return riverKeys.length > 0 && riverKeys.every(({ id }) => keys.some((key) => key.id === id));
  }
  return carriersOf(plan).some((input) => isGroupedBy(input, keys));
}

/** `above` holds the joins under whose probe input the plan lies. */
function checkJoinFilters(plan, above) {
  for (const { join: id, columns } of plan.joinFilters ?? []) {
    const join = above.find((each) => each.id === id);
    assert(join, 'a filter comes from a join above');
    assert.equal(columns.length, join.keys.length);
    assertAmong(
      columns,
      plan.sources.map(({ column }) => column),
      'a join filter',
    );
    assert(join.build.river?.kind === 'replicate' || blockOperators(join).includes(plan));
  }
  for (const input of childrenOf(plan)) {
    checkJoinFilters(input, input === plan.probe ? [...above, plan] : above);
  }
}
