import type { Engine } from '../engines/engine.ts';
import type { Fleet } from '../engines/fleet.ts';
import { selectQueries } from '../options.ts';
import { describeError } from '../report.ts';
import type { Query, Suite } from '../suite.ts';
import type { OptimizerOptions } from './options.ts';
import { type Planning, planningOf, planText } from './planning.ts';
import {
  describeForecasts,
  describePruning,
  describeVariants,
  type QueryResult,
} from './report.ts';
import { measureVariants, VARIANTS } from './variants.ts';

const FORECAST_WORKERS = [4, 16, 64];
/** As many as the thesis had. */
const THESIS_WORKERS = 4;

/** Reports what each idea buys. Tells whether every variant gave the same answers. */
export async function runOptimizerBenchmark(
  suite: Suite,
  options: OptimizerOptions,
  fleet: Fleet,
): Promise<boolean> {
  const queries = selectQueries(suite.queries, options.queryNames);
  console.log(`${suite.title}; workers: ${options.threads}; warm runs: ${options.runs}`);
  const tables = suite.prepareTables();
  const server = await fleet.startServer(options);
  const connect = async (name: string, setting: string) => {
    const engine = await fleet.connect(name, server);
    await engine.run(setting);
    return engine;
  };
  const engines: Engine[] = [];
  for (const [name, setting] of Object.entries(VARIANTS))
    engines.push(await connect(name, setting));
  const [subject] = engines;
  for (const table of tables) await subject.load(table);

  const results = await measureAll(engines, queries, options.runs);
  if (results.length > 0) console.log(describeVariants(results));
  const unpruned = await connect('unpruned', VARIANTS['no ParPrune']);
  for (const workers of new Set([options.threads, THESIS_WORKERS])) {
    const some = await planAll(subject, queries, workers);
    console.log(describePruning(workers, some, await planAll(unpruned, queries, workers)));
  }
  await forecast(subject, queries, [...new Set([options.threads, ...FORECAST_WORKERS])]);
  if (options.plans) await printPlans(subject, queries);
  return results.length === queries.length;
}

async function measureAll(engines: readonly Engine[], queries: readonly Query[], runs: number) {
  const results: QueryResult[] = [];
  for (const query of queries) {
    try {
      results.push({ name: query.name, variants: await measureVariants(engines, query, runs) });
    } catch (error) {
      console.log(`${query.name} failed: ${describeError(error)}`);
    }
  }
  return results;
}

async function planAll(engine: Engine, queries: readonly Query[], workers: number) {
  const plannings: Planning[] = [];
  for (const query of queries) plannings.push(await planningOf(engine, query, workers));
  return plannings;
}

async function forecast(engine: Engine, queries: readonly Query[], counts: readonly number[]) {
  const alone = await planAll(engine, queries, 1);
  const byCount: Planning[][] = [];
  for (const workers of counts) byCount.push(await planAll(engine, queries, workers));
  const forecasts = queries.map(({ name }, at) => ({
    name,
    alone: alone[at],
    parallel: byCount.map((plannings) => plannings[at]),
  }));
  console.log(describeForecasts(counts, forecasts));
}

async function printPlans(engine: Engine, queries: readonly Query[]): Promise<void> {
  for (const query of queries) {
    for (const workers of FORECAST_WORKERS) {
      const plan = await planText(engine, query, `COSTS OFF, WORKERS ${workers}`);
      console.log(`\n${query.name} as planned for ${workers} workers, and not run:\n${plan}`);
    }
  }
}
