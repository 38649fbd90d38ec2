/** The search on a model that has nothing to do with SQL: the order of a matrix product. */
import { expect, test } from 'vitest';
import { Memo } from '../../src/optimizer/cascades/memo.ts';
import { Search } from '../../src/optimizer/cascades/search.ts';

const DIMENSIONS = [7, 40, 3, 25, 60, 2, 18];
const TRANSPOSITION = 5;

function cheapestProduct(from, to) {
  const cuts = Array.from({ length: to - from - 1 }, (_, index) => from + 1 + index);
  const costs = cuts.map(
    (cut) => cheapestProduct(from, cut) + cheapestProduct(cut, to) + productCost(from, cut, to),
  );
  return cuts.length === 0 ? 0 : Math.min(...costs);
}

const productCost = (from, cut, to) => DIMENSIONS[from] * DIMENSIONS[cut] * DIMENSIONS[to];

function matrixSearch(options = {}) {
  const memo = new Memo();
  const groups = new Map();
  const product = (from, cut, to) => ({
    operator: { cut },
    inputs: to - from === 1 ? [] : [groupOf(from, cut), groupOf(cut, to)],
  });
  function groupOf(from, to) {
    const key = `${from} ${to}`;
    if (!groups.has(key)) groups.set(key, memo.add({ from, to }, product(from, from + 1, to)));
    return groups.get(key);
  }
  const assembled = [];
  const rules = [
    {
      kind: 'transformation',
      name: 'move-cut',
      optional: true,
      apply: ({ operator: { cut } }, { properties: { from, to } }) =>
        cut + 1 < to ? [product(from, cut + 1, to)] : [],
    },
    {
      kind: 'implementation',
      name: 'multiply',
      apply({ operator: { cut }, inputs }, { group, requirement }) {
        if (requirement === 'transposed') return [];
        const { from, to } = group.properties;
        const own = inputs.length === 0 ? 0 : productCost(from, cut, to);
        const total = (plans) => plans.reduce((sum, { cost }) => sum + cost, own);
        const candidate = {
          inputs: inputs.map((input) => ({ group: input, requirement })),
          promise: options.promise?.(own),
          inputLimit: options.unbounded ? () => Infinity : (limit, plans) => limit - total(plans),
          assemble(plans) {
            assembled.push(candidate);
            return { cost: total(plans) };
          },
        };
        return [candidate];
      },
    },
    {
      kind: 'enforcer',
      name: 'transpose',
      apply: ({ group, requirement }) =>
        requirement === 'transposed'
          ? [
              {
                inputs: [{ group, requirement: 'plain' }],
                assemble: ([{ cost }]) => ({ cost: cost + TRANSPOSITION }),
              },
            ]
          : [],
    },
  ];
  const search = new Search({ rules, requirementKey: String, budget: Infinity, ...options });
  const group = groupOf(0, DIMENSIONS.length - 1);
  const optimize = (requirement = 'plain', limit?) =>
    search.optimize({ group, requirement }, limit);
  return { optimize, assembled, group };
}

const OPTIMUM = cheapestProduct(0, DIMENSIONS.length - 1);

test('finds the cheapest plan', () => {
  expect(matrixSearch().optimize().cost).toBe(OPTIMUM);
});

test('applies a transformation to its own results, and to each just once', () => {
  const { optimize, group } = matrixSearch();
  optimize();
  optimize('transposed');
  expect(group.expressions.map(({ operator }) => operator.cut)).toEqual([1, 2, 3, 4, 5]);
});

test('an enforcer meets a requirement that no operator does', () => {
  expect(matrixSearch().optimize('transposed').cost).toBe(OPTIMUM + TRANSPOSITION);
});

test('bounds spare work, and more so when promising candidates go first', () => {
  const plansCosted = (options) => {
    const { optimize, assembled } = matrixSearch(options);
    expect(optimize().cost).toBe(OPTIMUM);
    return assembled.length;
  };
  const worstFirst = plansCosted({ promise: (own) => own });
  expect(worstFirst).toBeLessThan(plansCosted({ unbounded: true }));
  expect(plansCosted({ promise: (own) => -own })).toBeLessThan(worstFirst);
});

test('a goal that failed under one limit is found under a higher one', () => {
  const { optimize } = matrixSearch();
  expect(optimize('plain', OPTIMUM)).toBeUndefined();
  expect(optimize('plain', OPTIMUM + 1).cost).toBe(OPTIMUM);
  expect(optimize('plain', OPTIMUM)).toBeUndefined();
});

test('every budget gives a plan, and none at all gives the first', () => {
  const first = matrixSearch({ disabledRules: new Set(['move-cut']) }).optimize().cost;
  expect(first).toBeGreaterThan(OPTIMUM);
  expect(matrixSearch({ budget: 0 }).optimize().cost).toBe(first);
  for (let budget = 1; budget < 40; budget++) {
    expect(matrixSearch({ budget }).optimize().cost).toBeLessThanOrEqual(first);
  }
});

test('a rule that is not optional stays on, and applications are counted', () => {
  const applications = new Map();
  const disabledRules = new Set(['move-cut', 'multiply']);
  matrixSearch({ disabledRules, applications }).optimize();
  expect([...applications]).toEqual([['multiply', 11]]);
});

test('a goal with rivals keeps the dearer plan that its consumer prefers', () => {
  const memo = new Memo();
  const leaf = memo.add({}, { operator: 'leaf', inputs: [] });
  const top = memo.add({}, { operator: 'top', inputs: [leaf] });
  const leaves = [
    [1, 9],
    [3, 2],
    [4, 5],
  ].map(([cost, delay]) => ({ cost, delay }));
  const tried = [];
  const onTop = ([input]) => {
    tried.push(input.cost);
    return { cost: input.cost + input.delay };
  };
  const apply = ({ operator }) =>
    operator === 'leaf'
      ? leaves.map((plan) => ({ inputs: [], assemble: () => plan }))
      : [{ inputs: [{ group: leaf }], assemble: onTop }];
  const rules = [{ kind: 'implementation', name: 'any', apply }];
  const costWith = (dominanceFor) =>
    new Search({ rules, requirementKey: String, budget: Infinity, dominanceFor }).optimize({
      group: top,
    }).cost;
  const dominates = (first, second) => first.cost <= second.cost && first.delay <= second.delay;
  expect(costWith(({ group }) => group === leaf && dominates)).toBe(5);
  expect(tried).toEqual([1, 3]);
  expect(costWith(undefined)).toBe(10);
});
