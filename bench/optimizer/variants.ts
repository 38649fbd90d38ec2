/** Times a query under each setting that takes one of the optimiser's ideas away. */
import { findDifference, referenceAnswer } from '../answers.ts';
import type { Engine } from '../engines/engine.ts';
import { median } from '../statistics.ts';
import { type Query, queryText } from '../suite.ts';
import { planningMilliseconds, planText } from './planning.ts';

/** The first has every idea, and the others are compared with it. */
export const VARIANTS = {
  default: 'RESET ALL',
  'no TOPAZ': 'SET max_parallel_workers_per_gather = 0',
  'phase 1': 'SET midas.topaz_phases = 1',
  'phase 2': 'SET midas.topaz_phases = 2',
  'phase 3': 'SET midas.topaz_phases = 3',
  'seq. costs': 'SET midas.cost_model = sequential',
  'no ParPrune': 'SET midas.parprune = off',
};

export interface VariantTiming {
  readonly milliseconds: number;
  readonly planningMilliseconds: number;
  readonly hasDefaultPlan: boolean;
}

/** Variants with one plan share one timing, so that noise is not reported as their difference. */
export async function measureVariants(
  engines: readonly Engine[],
  query: Query,
  runs: number,
): Promise<VariantTiming[]> {
  const plans: string[] = [];
  for (const engine of engines) plans.push(await planText(engine, query));
  const distinct = engines.filter((_, index) => plans.indexOf(plans[index]) === index);
  const expected = await referenceAnswer(engines[0], query);
  const running = await inTurns(distinct, runs, async (engine) => {
    const { answer, milliseconds } = await engine.run(queryText(query));
    const difference = findDifference(query, expected, answer);
    if (difference) throw new Error(`with ${engine.name}: ${difference}`);
    return milliseconds;
  });
  const planning = await inTurns(engines, runs, (engine) => planningMilliseconds(engine, query));
  return plans.map((plan, index) => ({
    milliseconds: running[distinct.indexOf(engines[plans.indexOf(plan)])],
    planningMilliseconds: planning[index],
    hasDefaultPlan: plan === plans[0],
  }));
}

/** Gives each engine's median, after a first run that is left out. */
async function inTurns(
  engines: readonly Engine[],
  runs: number,
  measure: (engine: Engine) => Promise<number>,
): Promise<number[]> {
  const times = engines.map((): number[] => []);
  for (let run = 0; run <= runs; run++) {
    for (const [index, engine] of engines.entries()) times[index].push(await measure(engine));
  }
  return times.map((each) => median(each.slice(1)));
}
