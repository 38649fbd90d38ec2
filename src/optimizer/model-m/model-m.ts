import { required } from '../../errors/invariant.ts';
import type { Column } from '../../plan/expression.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import { Search } from '../cascades/search.ts';
import type { PlanningEnvironment } from '../environment.ts';
import type { Estimator } from '../estimation/estimator.ts';
import { CostModel, type TimedPlan } from './cost-model.ts';
import { MemoLoader } from './load.ts';
import { ANY_ORDER, type ModelM, requirementKey } from './model.ts';
import { MODEL_M_RULES } from './rules.ts';

/** Enough for every order of seven relations that are all joined with each other. */
const CANDIDATE_BUDGET = 4000;

/** Chooses the order and the methods of a plan's joins. The result is a sequential plan. */
export function planSequentially(
  plan: LogicalPlan,
  output: readonly Column[],
  estimator: Estimator,
  { options, ruleApplications }: PlanningEnvironment,
): TimedPlan {
  const group = new MemoLoader(estimator, output).load(plan);
  const search = new Search<ModelM>({
    rules: MODEL_M_RULES,
    context: new CostModel(options),
    requirementKey,
    budget: CANDIDATE_BUDGET,
    disabledRules: options.disabledRules,
    applications: ruleApplications,
  });
  return required(search.optimize({ group, requirement: ANY_ORDER }), 'sequential plan');
}
