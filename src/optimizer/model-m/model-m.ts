import { required } from '../../errors/invariant.ts';
import type { Column, ColumnFactory } from '../../plan/expression.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import { Memo } from '../cascades/memo.ts';
import { Search } from '../cascades/search.ts';
import type { Estimator } from '../estimation/estimator.ts';
import { CostModel, type TimedPlan } from './cost-model.ts';
import { MemoLoader } from './load.ts';
import { ANY_ORDER, type ModelM, requirementKey } from './model.ts';
import { dominanceFor } from './rivals.ts';
import { MODEL_M_RULES } from './rules.ts';

/** Enough for every order of seven relations that are all joined with each other. */
const CANDIDATE_BUDGET = 4000;
const ROUNDING = 1e-9;

/**
 * Chooses the order and the methods of a plan's joins. The result is a sequential plan.
 *
 * The first search is for the least work, which needs few rivals. No plan ends sooner than that work
 * divided among the workers, so only if its critical path is longer is there a second one, for time.
 */
export function planSequentially(
  plan: LogicalPlan,
  output: readonly Column[],
  estimator: Estimator,
  columns: ColumnFactory,
): TimedPlan {
  const { options, ruleApplications } = estimator.environment;
  const memo = new Memo<ModelM>();
  const group = new MemoLoader(memo, estimator, output).load(plan);
  const search = (costs: CostModel, affordableWork: number, limit?: number) =>
    new Search<ModelM>({
      rules: MODEL_M_RULES,
      context: { costs, memo, estimates: estimator.columns, columns, options },
      dominanceFor: (request) => dominanceFor(request, costs, affordableWork),
      requirementKey,
      budget: CANDIDATE_BUDGET,
      disabledRules: options.disabledRules,
      applications: ruleApplications,
    }).optimize({ group, requirement: ANY_ORDER }, limit);

  const leastWork = required(search(new CostModel(options, true), 0), 'sequential plan');
  const costs = new CostModel(options);
  const cost = costs.costOf(leastWork);
  const gap = cost - leastWork.cost;
  const faster = gap > cost * ROUNDING ? search(costs, gap / costs.leastCost(1), cost) : undefined;
  return faster ?? { ...leastWork, cost };
}
