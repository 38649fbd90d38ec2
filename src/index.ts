import type { Server, ServerOptions } from './server/public-types.ts';
import { openServer } from './server/server.ts';

export type { Server, ServerOptions };

/** Starts a server in this process, and settles once it takes connections. */
export function startServer(options: ServerOptions = {}): Promise<Server> {
  return openServer(options);
}
