/** Random joins, and the brute force that Model-M is held to. */
import type { Random } from '../../../bench/data/random.ts';
import { Estimator } from '../../../src/optimizer/estimation/estimator.ts';
import { CostModel } from '../../../src/optimizer/model-m/cost-model.ts';
import { MemoLoader } from '../../../src/optimizer/model-m/load.ts';
import { planSequentially } from '../../../src/optimizer/model-m/model-m.ts';
import { ANY_ORDER } from '../../../src/optimizer/model-m/model.ts';
import { membersOf } from '../../../src/optimizer/model-m/relation-set.ts';
import { MODEL_M_RULES } from '../../../src/optimizer/model-m/rules.ts';
import { rewriteQuery } from '../../../src/optimizer/rewrite/rewrite.ts';
import { CONTEXT, Planner } from './planner.ts';
import { Memo } from '../../../src/optimizer/cascades/memo.ts';
import { ColumnFactory } from '../../../src/plan/expression.ts';

export const range = (count) => Array.from({ length: count }, (_, index) => index);

/** A random tree, and some more edges. */
export function randomEdges(count: number, random: Random): number[][] {
  const tree = range(count - 1).map((index) => [random.between(0, index), index + 1]);
  const extra = range(random.between(0, count)).map(() =>
    random.distinct(2, () => random.between(0, count - 1)),
  );
  return [...tree, ...extra];
}

/** Every way to cut the set in two parts that are connected, by trying all subsets. */
export function allCuts(set: bigint, areAdjacent): bigint[] {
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

export function randomJoin(count: number, random: Random) {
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
export function compareWithAllPlans({ planner, sql }, options) {
  const environment = planner.environment(options);
  const { plan, output } = rewriteQuery(planner.bind(sql).query, { context: CONTEXT });
  const estimator = () => new Estimator(environment, true);
  const found = planSequentially(plan, output, estimator(), new ColumnFactory(1e6)).cost;

  const context = { costs: new CostModel(environment.options), options: environment.options };
  const implementations = MODEL_M_RULES.filter(({ kind }) => kind === 'implementation');
  const known = new Map();
  const plansOf = (group) => {
    if (known.has(group)) return known.get(group);
    const request = { group, requirement: ANY_ORDER };
    const plans = expressionsOf(group)
      .flatMap((each) => implementations.flatMap((rule) => rule.apply(each, request, context)))
      .flatMap((candidate) =>
        candidate.inputs
          .map((input) => plansOf(input.group))
          .reduce((lists, next) => lists.flatMap((list) => next.map((one) => [...list, one])), [[]])
          .map((inputs) => candidate.assemble(inputs)),
      );
    known.set(group, plans);
    return plans;
  };
  const plans = plansOf(new MemoLoader(new Memo(), estimator(), output).load(plan));
  return { found, best: plans.reduce((least, { cost }) => Math.min(least, cost), Infinity) };
}

function expressionsOf({ expressions }) {
  const { region, set } = expressions[0].operator;
  if (!region) return expressions;
  const cuts = allCuts(set, (first, second) => region.areAdjacent(first, second));
  return cuts.map((cut) => region.join(cut, set & ~cut, false));
}
