/** The worked examples of the thesis's chapter 6, on Model-M's own cost model. */
import { describe, expect, test } from 'vitest';
import { COST } from '../../src/optimizer/cost/constants.ts';
import { CostModel } from '../../src/optimizer/model-m/cost-model.ts';
import { makeStep } from '../../src/optimizer/step.ts';
import { operatorsOf } from './support/plan-contract.ts';
import { OPTIONS, Planner } from './support/planner.ts';

/** The thesis's units are taken for seconds, beside which starting a worker takes no time. */
const SECOND = 1e9;

/** With `rows` of 1, no pipeline can be divided among shares. */
function operators(options, rows = 1) {
  const costs = new CostModel({ ...OPTIONS, ...options });
  const step = (kind, local) => makeStep({ kind }, [], { rows }, local * SECOND);
  const last = costs.degrees.length - 1;
  return {
    scan: (local) => costs.source(step('table-scan', local)),
    unary: (kind, local, input) => costs.pipe(step(kind, local), input),
    binary: (kind, local, ...inputs) => costs.beside(step(kind, local), inputs),
    hashJoin: (local, build, probe) => costs.hashJoin(step('hash-join', local), probe, build, 0),
    /** T_begin, T_process and T_total, with a worker for every operator. */
    times: (plan) =>
      [plan.begin[last], plan.process[last], costs.elapsed(plan, last)].map((t) => t / SECOND),
    costArray: (plan) => costs.degrees.map((_, at) => Math.floor(costs.elapsed(plan, at) / SECOND)),
  };
}

const SEQUENTIAL = { costModel: 'sequential' };

// The figure's numbers are scattered in our copy. This is the one way to place the local costs
// 30, 20 and 40 that gives all its six triples.
describe('figure 6.3: a bushy tree and a left-deep one', () => {
  function trees(options) {
    const { scan, binary, hashJoin, times } = operators(options);
    const first = hashJoin(30, scan(10), scan(10));
    const second = hashJoin(40, scan(10), scan(10));
    const merged = binary('merge-join', 20, first, scan(10));
    const bushy = binary('merge-join', 20, first, second);
    return { first, second, merged, bushy, leftDeep: hashJoin(40, merged, scan(10)), times };
  }

  test('independent inputs make the bushy one the faster, by 50 to 80', () => {
    const { first, second, merged, bushy, leftDeep, times } = trees({});
    expect([first, second, bushy].map(times)).toEqual([
      [10, 30, 40],
      [10, 40, 50],
      [10, 40, 50],
    ]);
    expect([merged, leftDeep].map(times)).toEqual([
      [10, 30, 40],
      [40, 40, 80],
    ]);
    expect(bushy.cost).toBeLessThan(leftDeep.cost);
  });

  test('sequential costs see no difference', () => {
    const { bushy, leftDeep } = trees(SEQUENTIAL);
    expect(bushy.cost).toBe(leftDeep.cost);
  });

  test('unlike in the thesis, two workers cannot do the work of 130 in less than 65', () => {
    const { bushy, times } = trees({ workers: 2 });
    expect(times(bushy)[2]).toBe(65);
  });
});

describe('figure 6.4: removing duplicates below a costly union', () => {
  function plans(options) {
    const { scan, unary, binary, times } = operators(options);
    const sort = unary('sort', 20, scan(5));
    const sorting = binary('append', 50, unary('first-of-group', 10, sort), scan(5));
    const hashing = binary('append', 50, unary('first-of-group', 40, scan(5)), scan(5));
    return { sort, sorting, hashing, times };
  }

  test('sequential costs sort, by 90 to 100', () => {
    const { sorting, hashing, times } = plans(SEQUENTIAL);
    expect([sorting, hashing].map((plan) => times(plan)[2])).toEqual([90, 100]);
    expect(sorting.cost).toBeLessThan(hashing.cost);
  });

  test('quasi-parallel costs hash, by 50 to 75, because the sort blocks', () => {
    const { sort, sorting, hashing, times } = plans({});
    expect(times(sort)).toEqual([25, 0, 25]);
    expect([sorting, hashing].map(times)).toEqual([
      [25, 50, 75],
      [0, 50, 50],
    ]);
    expect(hashing.cost).toBeLessThan(sorting.cost);
  });
});

describe('figure 6.5: cost arrays for three workers', () => {
  function plans(options, hashWork) {
    const { scan, binary, hashJoin, costArray } = operators({ workers: 3, ...options }, 1e9);
    // 6,000 look-ups among 1,000 keys read the replicated right input six times.
    const indexed = binary('dependent-join', 600 + (6000 / 1000) * 100, scan(400));
    return { indexed, hashed: hashJoin(hashWork, scan(100), scan(400)), costArray, scan };
  }

  test('the inputs and the index join', () => {
    const { indexed, costArray, scan } = plans({}, 1200);
    expect([scan(400), scan(100)].map(costArray)).toEqual([
      [400, 200, 133],
      [100, 50, 33],
    ]);
    expect(costArray(indexed)).toEqual([1600, 800, 533]);
  });

  // There each site brings memory, so the join's instances cost 1,200, 500 and 200 each. Midas's
  // workers share one memory and an operator's work is fixed, so each entry takes a plan of its own.
  test('the hash join', () => {
    const entries = [1200, 500, 200].map((local, at) => {
      const { hashed, costArray } = plans({}, local * (at + 1));
      return costArray(hashed)[at];
    });
    expect(entries).toEqual([1700, 750, 366]);
  });

  test('one worker looks up, and three hash', () => {
    const [alone, three] = [plans(SEQUENTIAL, 1200), plans({}, 3 * 200)];
    expect(alone.indexed.cost).toBeLessThan(alone.hashed.cost);
    expect(three.hashed.cost).toBeLessThan(three.indexed.cost);
  });
});

// It stands in §6.3, and its number is a misprint.
test('example 5.3: a look-up among 20 keys finds 100 of 2,000 rows', () => {
  const planner = new Planner()
    .addIntegers('one', 1, { a: 1 })
    .addIntegers('many', 2000, { a: 20 });
  planner.addIndex('CREATE INDEX ON many (a)');
  const options = { withIndexes: true, tableScans: false, maxDop: 0 };
  const { plan } = planner.plan('SELECT * FROM one JOIN many USING (a)', options);
  const { estimate } = operatorsOf(plan).find(({ kind }) => kind === 'index-scan');
  expect(estimate.rows).toBe(100);
  expect(estimate.totalCost * 1000).toBeGreaterThan(100 * COST.indexRow);
});
