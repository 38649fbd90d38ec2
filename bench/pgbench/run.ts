import type { Fleet } from '../engines/fleet.ts';
import type { ServerProcess } from '../engines/server-process.ts';
import * as report from '../report.ts';
import { Bank } from './bank.ts';
import type { PgbenchOptions } from './options.ts';
import { initialize, type Workload } from './program.ts';

/** Measures each workload and prints its report. Tells whether all of them ran without a fault. */
export async function runPgbench(options: PgbenchOptions, fleet: Fleet): Promise<boolean> {
  const { scale, seconds, protocol, scripts, clientCounts, postgresUrl } = options;
  const title = `pgbench at scale factor ${scale}, ${protocol} protocol, ${seconds} s a run`;
  console.log(report.describeSetting(title, options), '\n');
  const server = await fleet.startServer(options);
  const banks = [new Bank(await fleet.connect('Midas', server), server.url)];
  if (postgresUrl !== undefined) {
    const database = await fleet.createDatabase(postgresUrl);
    banks.push(new Bank(await fleet.connect('PostgreSQL', database), database.url));
  }
  for (const { engine, url } of banks) {
    const start = performance.now();
    await initialize(url, scale);
    console.log(report.describeTime(`Load into ${engine.name}`, performance.now() - start));
  }
  const workloads = scripts.flatMap((script) =>
    clientCounts.map((clients) => ({ script, clients, seconds, protocol })),
  );
  const passed = await runWorkloads(workloads, banks, server);
  console.log(`\n${report.describeMemory(server.peakResidentBytes())}`);
  console.log(passed ? 'No transaction failed, and the books balance.' : 'FAILED');
  return passed;
}

async function runWorkloads(workloads: Workload[], banks: Bank[], server: ServerProcess) {
  const peerHeadings = banks.length > 1 ? ['PostgreSQL', 'ratio'] : [];
  const headings = ['clients', 'Midas', ...peerHeadings, 'trend', 'disk, MB'];
  console.log(`\nTransactions a second\n${report.tableLine('', headings)}`);
  let passed = true;
  for (const workload of workloads) {
    const figures = await measureFigures(workload, banks, server).catch((error: unknown) => {
      passed = false;
      return [` FAILED. ${report.describeError(error)}`];
    });
    console.log(report.tableLine(workload.script, [String(workload.clients), ...figures]));
  }
  return passed;
}

async function measureFigures(workload: Workload, banks: Bank[], { directory }: ServerProcess) {
  const { perSecond, trend } = await banks[0].measure(workload);
  const disk = directory ? (directory.sizeInBytes() / 1e6).toFixed(0) : '-';
  const peer = (await banks.at(1)?.measure(workload))?.perSecond;
  const comparison = peer === undefined ? [] : [peer.toFixed(0), (perSecond / peer).toFixed(2)];
  return [perSecond.toFixed(0), ...comparison, trend.toFixed(2), disk];
}
