#!/usr/bin/env node
import manifest from '../package.json' with { type: 'json' };
import { type Server, startServer } from './index.ts';
import { readFlags, USAGE } from './server/flags.ts';

const SIGNALS = ['SIGINT', 'SIGTERM'];

async function main(): Promise<void> {
  const invocation = readFlags(process.argv.slice(2));
  if (invocation.action !== 'serve') {
    return console.log(invocation.action === 'help' ? USAGE : `midas ${manifest.version}`);
  }
  const server = await startServer(invocation.options);
  closeOnSignal(server);
  if (!invocation.choseMemory) {
    console.error('midas: data is kept in memory only, and is lost when the server stops');
  }
  console.log(server.url);
}

/** The handlers stay, because a terminal and npm may each pass on the same Ctrl-C. */
function closeOnSignal(server: Server): void {
  for (const signal of SIGNALS) process.on(signal, () => void server.close().catch(fail));
}

function fail(error: unknown): void {
  const message = error instanceof Error ? error.message : String(error);
  console.error(`midas: ${message.replaceAll('\n', ' ')}`);
  process.exitCode = 1;
}

main().catch(fail);
