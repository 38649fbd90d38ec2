import { describe, expect, test } from 'vitest';
import { Random } from '../../bench/data/random.ts';
import { JoinGraph } from '../../src/optimizer/model-m/join-graph.ts';
import { singleton } from '../../src/optimizer/model-m/relation-set.ts';
import {
  allCuts,
  compareWithAllPlans,
  randomEdges,
  randomJoin,
  range,
} from './support/all-plans.ts';
import { operatorsOf } from './support/plan-contract.ts';
import { Planner } from './support/planner.ts';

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

describe.each([2, 3, 4, 5, 6, 7])('against all plans of %i tables', (count) => {
  test.each(['sequential', 'quasi_parallel'])('%s costs are optimal', (costModel) => {
    const random = new Random(count, 'joins');
    for (let round = 0; round < [20, 20, 20, 10, 3, 1][count - 2]; round++) {
      const { found, best } = compareWithAllPlans(randomJoin(count, random), { costModel });
      expect(found / best).toBeCloseTo(1, 9);
    }
  });
});

test('quasi-parallel costs choose more work where it shortens the critical path', () => {
  const random = new Random(1, 'critical paths');
  const differing = range(40).filter(() => {
    const { planner, sql } = randomJoin(4, random);
    const planBy = (costModel) =>
      planner.explain(sql, { costModel, workers: 64, maxDop: 64, topazPhases: 0 });
    return planBy('sequential') !== planBy('quasi_parallel');
  });
  expect(differing.length).toBeGreaterThan(0);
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
