import { toSqlError } from '../errors/sql-error.ts';
import { isTurnOver, nextTurn } from '../qec/main-thread.ts';
import type { Session } from '../session/session.ts';
import { parameterStatus, READY_FOR_QUERY } from './backend-messages.ts';
import type { Channel } from './channel.ts';
import type { Frame } from './framer.ts';
import { sizeLimitOf } from './frontend-messages.ts';

/** Output is gathered up to about this size, and then written even within a round trip. */
export const WRITE_BYTES = 2 ** 16;

/** What the handlers of messages share: a client that has been let in, and its session. */
export class Conversation {
  /** The text in which the next error's location lies. */
  source: string | undefined;

  constructor(
    readonly channel: Channel,
    readonly session: Session,
  ) {}

  send(message: Uint8Array): void {
    this.channel.send(message);
  }

  reportSettings(): void {
    for (const [name, value] of this.session.settings.takeReports())
      this.send(parameterStatus(name, value));
  }

  /** Ends a round trip. */
  ready(): void {
    this.reportSettings();
    this.send(READY_FOR_QUERY[this.session.transaction.status]);
    this.channel.flush();
  }

  /** The next message, if it has come. */
  poll(): Frame | undefined {
    try {
      return this.channel.poll(sizeLimitOf);
    } catch (error) {
      // There is no telling where the message after this one starts.
      this.session.interrupts.terminate(toSqlError(error));
      throw error;
    }
  }

  /** Waits until the client has sent or read something. Fails when interrupted. */
  waitForClient(): Promise<void> {
    return this.session.interrupts.during(this.channel.activity(), this.channel.stopWaiting);
  }

  /** Between steps that make output: a slow client holds up its own work, and nobody else's. */
  async pace(): Promise<void> {
    const { channel, session } = this;
    if (channel.output.length >= WRITE_BYTES) channel.flush();
    while (channel.isFull) await this.waitForClient();
    if (isTurnOver()) await nextTurn();
    session.interrupts.check();
  }
}
