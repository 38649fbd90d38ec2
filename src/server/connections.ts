import type { Socket } from 'node:net';
import { SqlError } from '../errors/sql-error.ts';
import { MAX_CONNECTIONS } from '../settings/compatibility.ts';
import { Connection, type Host } from '../wire/connection.ts';
import type { Access } from '../wire/handshake.ts';
import type { SharedServices } from './services.ts';

const LAST_PROCESS_ID = 2 ** 31 - 1;

/** A server's open connections, by the process ID that each gives its client. */
export class Connections implements Host {
  private readonly open = new Map<number, { connection: Connection; ended: Promise<void> }>();
  /** Only these count towards the limit, so that a full server still takes cancel requests. */
  private readonly sessions = new Set<Connection>();
  private lastProcessId = 0;

  constructor(
    readonly access: Access,
    readonly services: SharedServices,
  ) {}

  accept(socket: Socket): void {
    const connection = new Connection(socket, this.freeProcessId(), this);
    const ended = connection.serve().finally(() => {
      this.open.delete(connection.processId);
      this.sessions.delete(connection);
    });
    this.open.set(connection.processId, { connection, ended });
  }

  admit(connection: Connection): void {
    if (this.sessions.size >= MAX_CONNECTIONS) {
      throw new SqlError('tooManyConnections', 'sorry, too many clients already');
    }
    this.sessions.add(connection);
  }

  find(processId: number): Connection | undefined {
    return this.open.get(processId)?.connection;
  }

  async terminateAll(): Promise<void> {
    const message = 'terminating connection due to administrator command';
    const open = [...this.open.values()];
    for (const { connection } of open) connection.terminate(new SqlError('adminShutdown', message));
    await Promise.all(open.map(({ ended }) => ended));
  }

  private freeProcessId(): number {
    do this.lastProcessId = (this.lastProcessId % LAST_PROCESS_ID) + 1;
    while (this.open.has(this.lastProcessId));
    return this.lastProcessId;
  }
}
