import type { Engine } from '../engines/engine.ts';
import type { Fleet } from '../engines/fleet.ts';
import { planningMilliseconds } from '../optimizer/planning.ts';
import { median } from '../statistics.ts';
import type { Query, Suite } from '../suite.ts';
import type { PlanningOptions } from './options.ts';
import { WIDE_JOIN_DEFINITIONS, WIDE_JOIN_TABLES, WIDE_JOINS } from './wide-joins.ts';

const SUITE_TARGET_MILLISECONDS = 3;
const WIDE_JOIN_TARGET_MILLISECONDS = 300;

const LOOK_UP: Query = { name: 'key', body: 'SELECT b FROM wide0 WHERE a = 7', sortColumns: [] };

export async function runPlanningBenchmark(
  suite: Suite,
  options: PlanningOptions,
  fleet: Fleet,
): Promise<boolean> {
  console.log(`${suite.title}; workers: ${options.threads}; warm plannings: ${options.runs}`);
  const tables = suite.prepareTables();
  const engine = await fleet.connect('Midas', await fleet.startServer(options));
  for (const table of tables) await engine.load(table);
  for (const definition of WIDE_JOIN_DEFINITIONS) await engine.run(definition);

  console.log('\nMilliseconds to plan: the first time, which gathers statistics, and the median');
  const ofSuite = await timeAll(engine, suite.queries, options.runs);
  const ofWideJoins = await timeAll(engine, WIDE_JOINS, options.runs);
  await engine.run('ALTER TABLE wide0 ADD PRIMARY KEY (a)');
  await timeAll(engine, [LOOK_UP], options.runs);

  console.log(`\n${verdict('Median query', median(ofSuite), SUITE_TARGET_MILLISECONDS)}`);
  const title = `Slowest join of ${WIDE_JOIN_TABLES} tables`;
  console.log(verdict(title, Math.max(...ofWideJoins), WIDE_JOIN_TARGET_MILLISECONDS));
  return true;
}

/** Gives each query's median. The queries take turns, so that all meet the same warm code. */
async function timeAll(engine: Engine, queries: readonly Query[], runs: number) {
  const times = queries.map((): number[] => []);
  for (let run = 0; run <= runs; run++) {
    for (const [at, query] of queries.entries()) {
      times[at].push(await planningMilliseconds(engine, query));
    }
  }
  return times.map(([first, ...warm], at) => {
    const cells = [first, median(warm)].map((time) => time.toFixed(2).padStart(9));
    console.log(`${queries[at].name.padEnd(8)}${cells.join('')}`);
    return median(warm);
  });
}

function verdict(title: string, milliseconds: number, target: number): string {
  const outcome = milliseconds <= target ? 'within' : 'MISSES';
  return `${title}: ${milliseconds.toFixed(2)} ms, ${outcome} the target of ${target} ms`;
}
