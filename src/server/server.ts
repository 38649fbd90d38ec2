import { once } from 'node:events';
import { createServer, isIPv6, type Server as Listener } from 'node:net';
import { required } from '../errors/invariant.ts';
import { loadParser } from '../parser/parse.ts';
import { FIRST_DATABASE } from '../storage/cluster/registry.ts';
import { type Configuration, configure } from './configuration.ts';
import { Connections } from './connections.ts';
import type { Server, ServerOptions } from './public-types.ts';
import { startServices, THIS_MACHINE } from './services.ts';

export async function openServer(options: ServerOptions, machine = THIS_MACHINE): Promise<Server> {
  const configuration = await configure(options);
  await loadParser();
  const running = await startServices(configuration, machine);
  const listener = await listen(configuration).catch(async (error: unknown) => {
    await running.close().catch(machine.report);
    throw error;
  });
  const connections = new Connections(configuration.access, running.services);
  listener.on('connection', (socket) => connections.accept(socket));
  // A failed accept, as when file descriptors run out, loses just that client.
  listener.on('error', machine.report);

  async function shutDown(): Promise<void> {
    const closed = new Promise((resolve) => listener.close(resolve));
    await connections.terminateAll();
    await running.close();
    await closed;
  }

  let closing: Promise<void> | undefined;
  return { url: urlOf(listener, configuration), close: () => (closing ??= shutDown()) };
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
  return `postgres://${access.user}@${host}:${port}/${FIRST_DATABASE}`;
}
