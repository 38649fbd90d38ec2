import { constants } from 'node:os';
import { CONCURRENCY_USAGE, parseConcurrencyOptions } from './concurrency/options.ts';
import { runConcurrency } from './concurrency/run.ts';
import { Fleet } from './engines/fleet.ts';
import { OPTIMIZER_USAGE, parseOptimizerOptions } from './optimizer/options.ts';
import { runOptimizerBenchmark } from './optimizer/run.ts';
import { parseOptions, USAGE } from './options.ts';
import { parsePgbenchOptions, PGBENCH_USAGE } from './pgbench/options.ts';
import { runPgbench } from './pgbench/run.ts';
import { parsePlanningOptions, PLANNING_USAGE } from './planning/options.ts';
import { runPlanningBenchmark } from './planning/run.ts';
import { describeError } from './report.ts';
import { runSuite } from './run-suite.ts';
import { tpchSuite } from './tpch/suite.ts';

const fleet = new Fleet();

// Dying of a signal would leave servers, directories and databases behind.
for (const signal of ['SIGINT', 'SIGTERM'] as const) {
  process.once(signal, () => {
    void fleet.close().finally(() => process.exit(128 + constants.signals[signal]));
  });
}

function printUsage(usage: string): boolean {
  console.log(usage);
  return true;
}

async function run(args: string[]): Promise<boolean> {
  if (args[0] === 'pgbench') {
    const options = parsePgbenchOptions(args.slice(1));
    return options.help ? printUsage(PGBENCH_USAGE) : runPgbench(options, fleet);
  }
  if (args[0] === 'optimizer') {
    const options = parseOptimizerOptions(args.slice(1));
    if (options.help) return printUsage(OPTIMIZER_USAGE);
    return runOptimizerBenchmark(tpchSuite(options.scale, options.seed), options, fleet);
  }
  if (args[0] === 'planning') {
    const options = parsePlanningOptions(args.slice(1));
    if (options.help) return printUsage(PLANNING_USAGE);
    return runPlanningBenchmark(tpchSuite(options.scale, options.seed), options, fleet);
  }
  if (args[0] === 'concurrency') {
    const options = parseConcurrencyOptions(args.slice(1));
    return options.help ? printUsage(CONCURRENCY_USAGE) : runConcurrency(options, fleet);
  }
  const options = parseOptions(args);
  if (options.help) return printUsage(USAGE);
  return runSuite(tpchSuite(options.scale, options.seed), options, fleet);
}

try {
  if (!(await run(process.argv.slice(2)))) process.exitCode = 1;
} catch (error) {
  console.error(`bench: ${describeError(error)}`);
  process.exitCode = 1;
} finally {
  await fleet.close();
}
