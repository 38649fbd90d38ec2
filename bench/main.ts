import { constants } from 'node:os';
import { Fleet } from './engines/fleet.ts';
import { parseOptions, USAGE } from './options.ts';
import { describeError } from './report.ts';
import { runSuite } from './run-suite.ts';
import { tpchSuite } from './tpch/suite.ts';

// Dying of a signal would skip the exit handlers that end the servers.
for (const signal of ['SIGINT', 'SIGTERM'] as const) {
  process.once(signal, () => process.exit(128 + constants.signals[signal]));
}

const fleet = new Fleet();
try {
  const options = parseOptions(process.argv.slice(2));
  if (options.help) {
    console.log(USAGE);
  } else if (!(await runSuite(tpchSuite(options.scale, options.seed), options, fleet))) {
    process.exitCode = 1;
  }
} catch (error) {
  console.error(`bench: ${describeError(error)}`);
  process.exitCode = 1;
} finally {
  await fleet.close();
}
