import { required } from '../../src/errors/invariant.ts';
import type { Engine } from '../engines/engine.ts';
import type { Fleet } from '../engines/fleet.ts';
import { measureLoad } from '../measure.ts';
import { describeMemory, describeSetting, tableLine } from '../report.ts';
import { percentile } from '../statistics.ts';
import { queryText } from '../suite.ts';
import { tpchSuite } from '../tpch/suite.ts';
import { type CheckedQuery, Load } from './load.ts';
import type { ConcurrencyOptions } from './options.ts';

const SEED = 1;
const LOOKUP_TARGET_MILLISECONDS = 50;
const THROUGHPUT_TARGET = 0.9;

/** Long enough to go to the workers, where it has to pass the heavy queries. */
const SHORT_REPORT = `SELECT c_nationkey, count(*), max(c_acctbal) FROM customer
  WHERE c_comment LIKE '%ic%' GROUP BY 1 ORDER BY 1`;

/** Prints its report, and tells whether both targets were met. */
export async function runConcurrency(options: ConcurrencyOptions, fleet: Fleet): Promise<boolean> {
  const { scale, seconds, rounds, connections } = options;
  const suite = tpchSuite(scale, SEED);
  console.log(describeSetting(`${suite.title}; ${rounds} runs of ${seconds} s`, options), '\n');
  const tables = suite.prepareTables();
  const server = await fleet.startServer(options);
  const connect = () => fleet.connect('Midas', server);
  const engines = await Promise.all(Array.from({ length: connections }, connect));
  const [first] = engines;
  await measureLoad(first, tables);
  await first.run('ALTER TABLE orders ADD PRIMARY KEY (o_orderkey)');
  if (server.directory) await first.run('CHECKPOINT');

  const query = suite.queries.find(({ name }) => name === suite.heavyQueryName);
  const heavy = await answered(first, queryText(required(query, 'heavy query')));
  const probes = [
    { engine: await connect(), queries: await lookups(first), pauseMilliseconds: 5 },
    {
      engine: await connect(),
      queries: [await answered(first, SHORT_REPORT)],
      pauseMilliseconds: 200,
    },
  ];
  await new Load(engines, heavy, probes).run(seconds / 2);
  const [alone, together] = [[first], engines].map((some) => new Load(some, heavy, probes));
  for (let round = 0; round < rounds; round++) {
    for (const load of [alone, together]) await load.run(seconds);
  }
  printTable([alone, together]);
  console.log(describeMemory(server.peakResidentBytes()));
  return printVerdict(alone, together);
}

async function answered(engine: Engine, sql: string): Promise<CheckedQuery> {
  return { sql, rows: (await engine.run(sql)).answer.rows };
}

/** Of orders all over the table. */
async function lookups(engine: Engine): Promise<CheckedQuery[]> {
  const select = 'SELECT o_orderkey, o_totalprice, o_clerk FROM orders';
  const { rows } = await answered(engine, `${select} ORDER BY o_comment, o_orderkey LIMIT 5000`);
  return rows.map((row) => ({ sql: `${select} WHERE o_orderkey = ${row[0]}`, rows: [row] }));
}

function printTable(loads: readonly Load[]): void {
  const line = (name: string, figure: (load: Load) => number) =>
    console.log(
      name.padEnd(30) +
        tableLine(
          '',
          loads.map((load) => figure(load).toFixed(1)),
        ),
    );
  const headings = loads.map(({ engines }) => String(engines.length));
  console.log('Connections that repeat Q9'.padEnd(30) + tableLine('', headings));
  line('Q9, a second', ({ perSecond }) => perSecond);
  line('Q9, median ms', ({ heavyTimes }) => percentile(heavyTimes, 50));
  line('Q9, worst ms', ({ heavyTimes }) => percentile(heavyTimes, 100));
  ['Key look-up', 'Short report'].forEach((name, probe) => {
    line(`${name}, median ms`, ({ probeTimes }) => percentile(probeTimes[probe], 50));
    line(`${name}, 99th perc. ms`, ({ probeTimes }) => percentile(probeTimes[probe], 99));
  });
}

function printVerdict(alone: Load, together: Load): boolean {
  const [lookupTimes] = together.probeTimes;
  const latency = percentile(lookupTimes, 99);
  const ratio = together.perSecond / alone.perSecond;
  const isPrompt = latency < LOOKUP_TARGET_MILLISECONDS;
  const keepsUp = ratio >= THROUGHPUT_TARGET;
  const word = (isMet: boolean) => (isMet ? 'met' : 'MISSED');
  console.log(
    `99th percentile of ${lookupTimes.length} look-ups: ${latency.toFixed(1)} ms.`,
    `Target, under ${LOOKUP_TARGET_MILLISECONDS} ms: ${word(isPrompt)}`,
  );
  console.log(
    `Throughput against one connection: ${ratio.toFixed(2)}.`,
    `Target, at least ${THROUGHPUT_TARGET}: ${word(keepsUp)}`,
  );
  return isPrompt && keepsUp;
}
