import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import { SqlError, toSqlError } from '../errors/sql-error.ts';
import { Interrupts } from '../session/interrupts.ts';
import { type Services, Session } from '../session/session.ts';
import type { Visit } from '../storage/cluster/cluster.ts';
import { backendKeyData, report } from './backend-messages.ts';
import { Channel } from './channel.ts';
import { Conversation } from './conversation.ts';
import { type Access, Handshake, type Opening } from './handshake.ts';
import { serveMessages } from './message-loop.ts';
import type { StartupRequest } from './startup-parameters.ts';

const HANDSHAKE_MILLISECONDS = 60_000;
const SEVERITIES = {
  debug: 'DEBUG',
  log: 'LOG',
  info: 'INFO',
  notice: 'NOTICE',
  warning: 'WARNING',
} as const;

/** What a connection needs of its server. */
export interface Host {
  readonly access: Access;
  readonly services: Omit<Services, 'database'>;
  /** Throws when the server has no room for this connection's session. */
  admit(connection: Connection): void;
  find(processId: number): Connection | undefined;
}

/** One socket's life: the handshake, the session, and the end of both. */
export class Connection {
  private readonly interrupts = new Interrupts();
  private readonly secretKey = randomBytes(4).readInt32BE();
  private readonly channel: Channel;

  constructor(
    socket: Socket,
    readonly processId: number,
    private readonly host: Host,
  ) {
    this.channel = new Channel(socket, () => {
      this.terminate(new SqlError('connectionFailure', 'connection to client lost'));
    });
  }

  /** Settles when all that the connection held is freed. It never fails. */
  async serve(): Promise<void> {
    try {
      const opening = await this.shakeHands();
      if (opening.kind === 'session') await this.serveSession(opening.request);
      else this.host.find(opening.processId)?.cancel(opening.secretKey);
    } catch (thrown) {
      const error = toSqlError(thrown);
      if (error.condition !== 'connectionFailure') this.channel.send(report('FATAL', error));
    } finally {
      this.channel.close();
    }
  }

  terminate(reason: SqlError): void {
    this.interrupts.terminate(reason);
  }

  private cancel(secretKey: number): void {
    if (secretKey === this.secretKey) this.interrupts.cancel('user request');
  }

  private async shakeHands(): Promise<Opening> {
    const timer = setTimeout(() => {
      this.terminate(new SqlError('queryCanceled', 'canceling authentication due to timeout'));
    }, HANDSHAKE_MILLISECONDS);
    try {
      return await new Handshake(this.channel, this.interrupts, this.host.access).run();
    } finally {
      clearTimeout(timer);
    }
  }

  private async serveSession(request: StartupRequest): Promise<void> {
    this.host.admit(this);
    const visit = await this.host.services.cluster.visit(request.database, this);
    try {
      await this.converse(request, visit);
    } finally {
      visit.leave();
    }
  }

  private async converse(request: StartupRequest, { database, definition }: Visit): Promise<void> {
    const { channel, interrupts, processId, host } = this;
    const services = { ...host.services, database };
    const session = new Session(services, {
      ...request,
      settings: [...definition.settings, ...request.settings],
      processId,
      interrupts,
      notify(level, notice) {
        channel.send(report(SEVERITIES[level], notice));
        channel.flush();
      },
      isBehind: () => channel.isFull,
    });
    const conversation = new Conversation(channel, session);
    conversation.reportSettings();
    conversation.send(backendKeyData(processId, this.secretKey));
    conversation.ready();
    try {
      await serveMessages(conversation);
    } finally {
      await session.close();
    }
  }
}
