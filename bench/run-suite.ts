import type { Fleet } from './engines/fleet.ts';
import type { ServerProcess } from './engines/server-process.ts';
import {
  enginesOf,
  measureLatency,
  measureLoad,
  measureQuery,
  measureStatements,
  type Lineup,
  type QueryTimings,
} from './measure.ts';
import { selectQueries, type Options } from './options.ts';
import * as report from './report.ts';
import type { Query, Suite, Table } from './suite.ts';

/** Measures a suite and prints its report. Tells whether every query gave the right answer. */
export async function runSuite(suite: Suite, options: Options, fleet: Fleet): Promise<boolean> {
  const queries = selectQueries(suite.queries, options.queryNames);
  console.log(report.describeSetting(`${suite.title}; warm runs: ${options.runs}`, options), '\n');
  const tables = suite.prepareTables();
  const server = await fleet.startServer(options);
  const lineup = await openLineup(fleet, server, options);
  await load(lineup, tables, options);
  await reportDiskUse(server, lineup);

  const rounds = new Rounds(queries, options.runs);
  const loaded = await rounds.run(lineup);
  const heavy = rounds.passed().find(({ name }) => name === suite.heavyQueryName);
  if (heavy) {
    const probe = await fleet.connect('probe', server);
    const latency = await measureLatency(lineup.subject, heavy, probe);
    console.log(report.describeLatency(heavy.name, latency));
  }
  console.log(report.describeMemory(server.peakResidentBytes()));

  const pair = { subject: lineup.subject, peer: lineup.peer };
  if (options.updatePercent !== undefined) {
    await update(pair, suite, options.updatePercent);
    console.log(report.describeChange(pair, loaded, await rounds.run(pair)));
    await reportDiskUse(server, pair);
  }
  if (options.reopen) {
    const subject = await reopen(fleet, server, tables);
    console.log(report.describeChange(pair, loaded, await rounds.run({ ...pair, subject })));
  }
  console.log(report.describeVerdict([...rounds.failedNames]));
  return rounds.failedNames.size === 0;
}

async function openLineup(fleet: Fleet, server: ServerProcess, options: Options): Promise<Lineup> {
  const alone = options.oneWorker && (await fleet.startServer({ ...options, threads: 1 }));
  return {
    subject: await fleet.connect('Midas', server),
    peer: await fleet.openDuckDb(options.threads),
    oneWorker: alone ? await fleet.connect('Midas with one worker', alone) : undefined,
  };
}

async function load(lineup: Lineup, tables: readonly Table[], options: Options): Promise<void> {
  const keys = tables.map(({ name, key }) => `ALTER TABLE ${name} ADD PRIMARY KEY (${key.join()})`);
  for (const engine of enginesOf(lineup)) {
    console.log(report.describeTime(`Load into ${engine.name}`, await measureLoad(engine, tables)));
    if (!options.primaryKeys || engine === lineup.peer) continue;
    const milliseconds = await measureStatements(engine, keys);
    console.log(report.describeTime(`Primary keys in ${engine.name}`, milliseconds));
  }
}

async function reportDiskUse({ directory }: ServerProcess, { subject }: Lineup): Promise<void> {
  if (!directory) return;
  await subject.run('CHECKPOINT');
  console.log(report.describeDiskUse(directory.sizeInBytes()));
}

async function update(lineup: Lineup, suite: Suite, percent: number): Promise<void> {
  console.log();
  for (const engine of enginesOf(lineup)) {
    const milliseconds = await measureStatements(engine, suite.updates(percent));
    console.log(report.describeTime(`Update of ${percent}% in ${engine.name}`, milliseconds));
  }
}

/** Stops the server, and times another on its data until that has answered from every table. */
async function reopen(fleet: Fleet, server: ServerProcess, tables: readonly Table[]) {
  await server.close();
  const start = performance.now();
  const subject = await fleet.connect('Midas', await fleet.restart(server));
  for (const { name } of tables) await subject.run(`SELECT * FROM ${name} LIMIT 1`);
  console.log(`\n${report.describeTime('Reopening', performance.now() - start)}`);
  return subject;
}

/** The queries, which are run once more after each change to the server or its data. */
class Rounds {
  readonly failedNames = new Set<string>();

  constructor(
    private readonly queries: readonly Query[],
    private readonly runs: number,
  ) {}

  passed(): Query[] {
    return this.queries.filter(({ name }) => !this.failedNames.has(name));
  }

  /** Gives the timings of the queries that passed. One that fails doesn't stop the others. */
  async run(lineup: Lineup): Promise<QueryTimings[]> {
    const table = new report.QueryTable(lineup);
    const all: QueryTimings[] = [];
    console.log(`\n${table.heading()}`);
    for (const query of this.queries) {
      try {
        const timings = await measureQuery(lineup, query, this.runs);
        all.push(timings);
        console.log(table.row(timings));
      } catch (error) {
        this.failedNames.add(query.name);
        console.log(table.failedRow(query.name, report.describeError(error)));
      }
    }
    if (all.length > 0)
      console.log(`${table.meanRow(all)}\n\n${report.describeRatios(lineup, all)}`);
    return all;
  }
}
