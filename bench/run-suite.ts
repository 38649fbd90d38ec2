import type { Fleet } from './engines/fleet.ts';
import type { ServerProcess } from './engines/server-process.ts';
import {
  enginesOf,
  measureLatency,
  measureLoad,
  measureQuery,
  type Lineup,
  type QueryTimings,
} from './measure.ts';
import { selectQueries, type Options } from './options.ts';
import * as report from './report.ts';
import type { Query, Suite } from './suite.ts';

/** Measures a suite and prints its report. Tells whether every query gave the right answer. */
export async function runSuite(suite: Suite, options: Options, fleet: Fleet): Promise<boolean> {
  const queries = selectQueries(suite.queries, options.queryNames);
  console.log(report.describeSetting(suite.title, options), '\n');
  const tables = suite.prepareTables();
  const server = await fleet.startServer(options.threads);
  const lineup = await openLineup(fleet, server, options);
  for (const engine of enginesOf(lineup)) {
    console.log(report.describeLoad(engine.name, await measureLoad(engine, tables)));
  }

  const timings = await runQueries(lineup, queries, options.runs);
  const passed = queries.filter((query) => timings.some(({ name }) => name === query.name));
  const heavy = passed.find(({ name }) => name === suite.heavyQueryName);
  if (heavy) {
    const latency = await measureLatency(
      lineup.subject,
      heavy,
      await fleet.connect('probe', server),
    );
    console.log(report.describeLatency(heavy.name, latency));
  }
  console.log(report.describeMemory(server.peakResidentBytes()));

  const failed = queries.filter((query) => !passed.includes(query));
  console.log(report.describeVerdict(failed.map(({ name }) => name)));
  return failed.length === 0;
}

async function openLineup(fleet: Fleet, server: ServerProcess, options: Options): Promise<Lineup> {
  return {
    subject: await fleet.connect('Midas', server),
    peer: await fleet.openDuckDb(options.threads),
    oneWorker: options.oneWorker
      ? await fleet.connect('Midas with one worker', await fleet.startServer(1))
      : undefined,
  };
}

/** Gives the timings of the queries that passed. One that fails doesn't stop the others. */
async function runQueries(
  lineup: Lineup,
  queries: readonly Query[],
  runs: number,
): Promise<QueryTimings[]> {
  const table = new report.QueryTable(lineup);
  const all: QueryTimings[] = [];
  console.log(`\n${table.heading()}`);
  for (const query of queries) {
    try {
      const timings = await measureQuery(lineup, query, runs);
      all.push(timings);
      console.log(table.row(timings));
    } catch (error) {
      console.log(table.failedRow(query.name, report.describeError(error)));
    }
  }
  if (all.length > 0) console.log(`${table.meanRow(all)}\n\n${report.describeRatios(lineup, all)}`);
  return all;
}
