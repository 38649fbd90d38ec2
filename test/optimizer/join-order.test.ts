import { describe, expect, test } from 'vitest';
import { Random } from '../../bench/data/random.ts';
import { Estimator } from '../../src/optimizer/estimation/estimator.ts';
import { CostModel } from '../../src/optimizer/model-m/cost-model.ts';
import { JoinGraph } from '../../src/optimizer/model-m/join-graph.ts';
import { MemoLoader } from '../../src/optimizer/model-m/load.ts';
import { planSequentially } from '../../src/optimizer/model-m/model-m.ts';
import { ANY_ORDER } from '../../src/optimizer/model-m/model.ts';
import { membersOf, singleton } from '../../src/optimizer/model-m/relation-set.ts';
import { MODEL_M_RULES } from '../../src/optimizer/model-m/rules.ts';
import { rewriteQuery } from '../../src/optimizer/rewrite/rewrite.ts';
import { operatorsOf } from './support/plan-contract.ts';
import { CONTEXT, Planner } from './support/planner.ts';

const range = (count) => Array.from({ length: count }, (_, index) => index);

/** A random tree, and some more edges. */
function randomEdges(count: number, random: Random): number[][] {
  const tree = range(count - 1).map((index) => [random.between(0, index), index + 1]);
  const extra = range(random.between(0, count)).map(() =>
    random.distinct(2, () => random.between(0, count - 1)),
  );
  return [...tree, ...extra];
}

/** Every way to cut the set in two parts that are connected, by trying all subsets. */
function allCuts(set: bigint, areAdjacent): bigint[] {
  const isConnected = (part) => {
    const [first, ...rest] = membersOf(part);
    const grow = (reached) =>
      rest.reduce((all, member) => (areAdjacent(all, member) ? all | member : all), reached);
    return rest.reduce(grow, first) === part;
  };
  const cuts = [];
  for (let part = (set - 1n) & set; part > 0n; part = (part - 1n) & set) {
    if (part & set & -set && isConnected(part) && isConnected(set & ~part)) cuts.push(part);
  }
  return cuts;
}

test('a join graph gives each cut into connected parts exactly once', () => {
  const random = new Random(1, 'graphs');
  for (const count of range(60).map((index) => 2 + (index % 8))) {
    const graph = new JoinGraph();
    for (const [first, second] of randomEdges(count, random)) {
      graph.connect(singleton(first) | singleton(second));
    }
    const all = singleton(count) - 1n;
    const expected = allCuts(all, (first, second) => graph.areAdjacent(first, second));
    expect(graph.cutsOf(all).sort()).toEqual(expected.sort());
  }
});

function randomJoin(count: number, random: Random) {
  const planner = new Planner();
  for (const index of range(count)) {
    const rows = random.between(1, 9) * 10 ** random.between(1, 6);
    const values = () => Math.ceil(rows / random.pick([1, 1, 4, 50]));
    planner.addIntegers(`t${index}`, rows, { a: values(), b: values(), c: values() });
  }
  const column = (index) => `t${index}.${random.pick([...'abc'])}`;
  const terms = randomEdges(count, random).map((edge) => edge.map(column).join(' = '));
  const tables = range(count).map((index) => `t${index}`);
  return { planner, sql: `SELECT t0.a FROM ${tables} WHERE ${terms.join(' AND ')}` };
}

/** Model-M's cost for the join, and the lowest among all its bushy plans, each costed whole. */
function compareWithAllPlans({ planner, sql }, options) {
  const environment = planner.environment(options);
  const { plan, output } = rewriteQuery(planner.bind(sql).query, { context: CONTEXT });
  const estimator = () => new Estimator(environment, true);
  const found = planSequentially(plan, output, estimator(), environment).cost;

  const costs = new CostModel(environment.options);
  const implementations = MODEL_M_RULES.filter(({ kind }) => kind === 'implementation');
  const known = new Map();
  const plansOf = (group) => {
    if (known.has(group)) return known.get(group);
    const request = { group, requirement: ANY_ORDER };
    const plans = expressionsOf(group)
      .flatMap((each) => implementations.flatMap((rule) => rule.apply(each, request, costs)))
      .flatMap((candidate) =>
        candidate.inputs
          .map((input) => plansOf(input.group))
          .reduce((lists, next) => lists.flatMap((list) => next.map((one) => [...list, one])), [[]])
          .map((inputs) => candidate.assemble(inputs)),
      );
    known.set(group, plans);
    return plans;
  };
  const plans = plansOf(new MemoLoader(estimator(), output).load(plan));
  return found / plans.reduce((least, { cost }) => Math.min(least, cost), Infinity);
}

function expressionsOf({ expressions }) {
  const { region, set } = expressions[0].operator;
  if (!region) return expressions;
  const cuts = allCuts(set, (first, second) => region.areAdjacent(first, second));
  return cuts.map((cut) => region.join(cut, set & ~cut, false));
}

describe('against all plans of a join', () => {
  test.each([2, 3, 4, 5, 6, 7])('additive costs are optimal for %i tables', (count) => {
    const random = new Random(count, 'joins');
    const options = { costModel: 'sequential', disabledRules: new Set(['join-filters']) };
    for (let round = 0; round < (count < 7 ? 5 : 1); round++) {
      expect(compareWithAllPlans(randomJoin(count, random), options)).toBeCloseTo(1, 9);
    }
  });

  // Overlap and join filters make a subplan's worth depend on what is above it.
  test('the default costs are mostly optimal, and never far off', () => {
    const random = new Random(1, 'joins');
    const ratios = range(60).map((round) =>
      compareWithAllPlans(randomJoin(3 + (round % 3), random), {}),
    );
    expect(ratios.filter((ratio) => ratio < 1.01).length).toBeGreaterThanOrEqual(50);
    expect(Math.max(...ratios)).toBeLessThan(1.5);
  });
});

describe('sixty tables', () => {
  const planner = new Planner();
  for (const index of range(60)) {
    planner.addIntegers(`t${index}`, 1000 * (1 + ((index * 7) % 50)), { a: 1000, b: 500 + index });
  }
  const shapes = {
    chain: (index) => `t${index}.a = t${index + 1}.b`,
    star: (index) => `t0.a + ${index} = t${index + 1}.b`,
    clique: (index) => `t${index}.a = t${index + 1}.a`,
  };

  test.each(Object.keys(shapes))('a %s is joined without a cross product', (shape) => {
    const tables = range(60).map((index) => `t${(index * 7) % 60}`);
    const where = range(59).map(shapes[shape]).join(' AND ');
    const { plan } = planner.plan(`SELECT count(*) FROM ${tables} WHERE ${where}`);
    const joins = operatorsOf(plan).filter(({ kind }) => kind === 'hash-join');
    expect(joins.map(({ keys }) => keys.length)).toEqual(range(59).map(() => 1));
  });
});
