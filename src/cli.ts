#!/usr/bin/env node
import manifest from '../package.json' with { type: 'json' };
import { calibrate } from './calibration/calibrate.ts';
import { loadCosts, saveCosts } from './calibration/costs-file.ts';
import { type Server, startServer } from './index.ts';
import { tuneJavaScriptEngine } from './server/engine-flags.ts';
import { readFlags, USAGE } from './server/flags.ts';

const SIGNALS = ['SIGINT', 'SIGTERM'];

async function main(): Promise<void> {
  tuneJavaScriptEngine();
  const invocation = readFlags(process.argv.slice(2));
  if (invocation.action === 'calibrate') {
    return saveCosts(await calibrate(invocation, console.error), invocation.output);
  }
  if (invocation.action !== 'serve') {
    return console.log(invocation.action === 'help' ? USAGE : `midas ${manifest.version}`);
  }
  if (invocation.costs !== undefined) loadCosts(invocation.costs);
  const starting = startServer(invocation.options);
  closeOnSignal(starting);
  console.log((await starting).url);
}

/** The handlers stay, because a terminal and npm may each pass on the same Ctrl-C. */
function closeOnSignal(starting: Promise<Server>): void {
  const signalled = new Promise((resolve) => SIGNALS.forEach((name) => process.on(name, resolve)));
  // A failure to start is reported by `main`.
  void Promise.all([starting, signalled]).then(
    ([server]) => server.close().catch(fail),
    () => undefined,
  );
}

function fail(error: unknown): void {
  const message = error instanceof Error ? error.message : String(error);
  console.error(`midas: ${message.replaceAll('\n', ' ')}`);
  process.exitCode = 1;
}

main().catch(fail);
