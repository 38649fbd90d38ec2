import { once } from 'node:events';
import { createServer, isIPv6, type Server as Listener } from 'node:net';
import { required } from '../errors/invariant.ts';
import { MemoryBudget } from '../memory/arena.ts';
import { loadParser } from '../parser/parse.ts';
import { ExecutionControl } from '../qec/execution-control.ts';
import type { Services } from '../session/session.ts';
import { Database } from '../storage/database.ts';
import { type Configuration, configure } from './configuration.ts';
import { Connections } from './connections.ts';
import type { Server, ServerOptions } from './public-types.ts';

export async function openServer(options: ServerOptions): Promise<Server> {
  const configuration = await configure(options);
  await loadParser();
  const services = openServices(configuration);
  const listener = await listen(configuration).catch(async (error: unknown) => {
    await closeServices(services);
    throw error;
  });
  const connections = new Connections(configuration.access, services);
  listener.on('connection', (socket) => connections.accept(socket));
  // A failed accept, as when file descriptors run out, loses just that client.
  listener.on('error', (error) => process.emitWarning(error));

  async function shutDown(): Promise<void> {
    const closed = new Promise((resolve) => listener.close(resolve));
    await connections.terminateAll();
    await closeServices(services);
    await closed;
  }

  let closing: Promise<void> | undefined;
  return { url: urlOf(listener, configuration), close: () => (closing ??= shutDown()) };
}

function openServices({ workers, memoryLimit }: Configuration): Services {
  const budget = new MemoryBudget(memoryLimit);
  const execution = new ExecutionControl({ workers, budget });
  const database = new Database({ budget, runJob: execution.runJob });
  return { database, execution, budget, workers };
}

/** The threads go first, since they may be reading what the others free. */
async function closeServices({ execution, database, budget }: Services): Promise<void> {
  await execution.close();
  await database.close();
  budget.dispose();
}

async function listen({ address, port }: Configuration): Promise<Listener> {
  const listener = createServer({ noDelay: true, keepAlive: true }).listen(port, address);
  try {
    await once(listener, 'listening');
    return listener;
  } catch (cause) {
    if (!(cause instanceof Error && 'code' in cause && cause.code === 'EADDRINUSE')) throw cause;
    throw new Error(`port ${port} on ${address} is already in use`, { cause });
  }
}

function urlOf(listener: Listener, { address, access }: Configuration): string {
  const bound = listener.address();
  const { port } = required(typeof bound === 'string' ? undefined : bound, 'bound port');
  const host = isIPv6(address) ? `[${address}]` : address;
  return `postgres://${access.user}@${host}:${port}/${access.database}`;
}
