import { type Column, ColumnFactory } from '../plan/expression.ts';
import type { LogicalPlan, LogicalQuery } from '../plan/logical.ts';
import type { PhysicalQuery, Prediction } from '../plan/physical.ts';
import { type PlanningEnvironment, usesJoinFilters } from './environment.ts';
import { Estimator } from './estimation/estimator.ts';
import { finish } from './finish.ts';
import { placeJoinFilters } from './join-filters/place.ts';
import { planSequentially } from './model-m/model-m.ts';
import { isTrivial, translate } from './model-m/trivial.ts';
import { rewriteQuery } from './rewrite/rewrite.ts';
import { RULES_OF_ONE_RUN } from './rewrite/rules.ts';
import { preventDeadlocks } from './rivers/deadlocks.ts';
import { afterShared } from './topaz/predictions.ts';
import { Parallelizer } from './topaz/topaz.ts';

export type { PlanningEnvironment, PlanningOptions } from './environment.ts';

export function optimize(query: LogicalQuery, environment: PlanningEnvironment): PhysicalQuery {
  const { context, parameters, options, onRuleFired } = environment;
  const { disabledRules } = options;
  const rewritten = rewriteQuery(query, {
    context,
    parameters,
    disabledRules,
    onRuleFired,
    statistics: (oid) => environment.statistics(oid),
  });
  return withoutSearch(rewritten, environment) ?? search(rewritten, environment);
}

/** A plan for any parameters at any time, if there is nothing that their values could decide. */
export function planForAnyRun(
  query: LogicalQuery,
  environment: PlanningEnvironment,
): PhysicalQuery | undefined {
  const { context, options } = environment;
  const disabledRules = new Set(options.disabledRules).add(RULES_OF_ONE_RUN.stableFunctions);
  return withoutSearch(rewriteQuery(query, { context, disabledRules }), environment);
}

function withoutSearch(
  { plan, output, shared }: LogicalQuery,
  environment: PlanningEnvironment,
): PhysicalQuery | undefined {
  const { forceParallel } = environment.options;
  if (forceParallel || shared.length > 0 || !isTrivial(plan, environment)) return undefined;
  const step = translate(plan, new Estimator(environment, false));
  return { plan: finish(step, output, 1, counter()), output, shared: [] };
}

function search(query: LogicalQuery, environment: PlanningEnvironment): PhysicalQuery {
  const estimator = new Estimator(environment, true);
  const newColumns = new ColumnFactory(query.nextColumnId);
  const parallelizer = new Parallelizer(environment, newColumns);
  const nextId = counter();
  const sequential = (plan: LogicalPlan, output: readonly Column[]) => {
    const { step } = planSequentially(plan, output, estimator, newColumns);
    return usesJoinFilters(environment.options) ? placeJoinFilters(step, nextId) : step;
  };

  const predictions: (Prediction | undefined)[] = [];
  const shared = query.shared.map(({ id, name, plan, columns }) => {
    const root = sequential(plan, columns);
    estimator.defineShared(id, root.volume.rows, columns);
    const { step, dop, prediction } = parallelizer.sharedBlock(id, root);
    predictions.push(prediction);
    return { id, name, columns, dop, plan: finish(step, columns, dop, nextId) };
  });
  const { output } = query;
  const top = parallelizer.topBlock(sequential(query.plan, output));
  const prediction = predictions.reduce(afterShared, top.prediction);
  const planned = { plan: finish(top.step, output, 1, nextId), output, shared, prediction };
  return parallelizer.rivers.hasWaitingFork ? preventDeadlocks(planned) : planned;
}

function counter(): () => number {
  let next = 0;
  return () => next++;
}
