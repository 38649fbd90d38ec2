/** From a connection's first byte until it is known who the client is. */
import type { SecureContext } from 'node:tls';
import { SqlError } from '../errors/sql-error.ts';
import type { Interrupts } from '../session/interrupts.ts';
import * as backend from './backend-messages.ts';
import type { Channel } from './channel.ts';
import type { Frame } from './framer.ts';
import {
  decodeOpeningPacket,
  decodeSaslInitialResponse,
  FrontendType,
  SMALL_MESSAGE_BYTES,
  type StartupPacket,
} from './frontend-messages.ts';
import { protocolViolation } from './message-reader.ts';
import { SCRAM_MECHANISM, startScram, type Verifier } from './scram.ts';
import { readStartupRequest, type StartupRequest } from './startup-parameters.ts';

/** Who is let in, and how. */
export interface Access {
  readonly user: string;
  /** Without one, every client is trusted. */
  readonly verifier?: Verifier;
  readonly secureContext?: SecureContext;
}

export type Opening =
  | { readonly kind: 'session'; readonly request: StartupRequest }
  | { readonly kind: 'cancel'; readonly processId: number; readonly secretKey: number };

export class Handshake {
  constructor(
    private readonly channel: Channel,
    private readonly interrupts: Interrupts,
    private readonly access: Access,
  ) {}

  async run(): Promise<Opening> {
    const asked = new Set<string>();
    for (;;) {
      const packet = decodeOpeningPacket((await this.receive(false)).body);
      if (packet.kind === 'cancel') return packet;
      if (packet.kind === 'startup') return { kind: 'session', request: await this.admit(packet) };
      if (asked.has(packet.kind)) throw protocolViolation('encryption was requested twice');
      asked.add(packet.kind);
      this.answerEncryptionRequest(
        packet.kind === 'tls-request' ? this.access.secureContext : undefined,
      );
    }
  }

  private answerEncryptionRequest(secureContext: SecureContext | undefined): void {
    if (!secureContext) return this.channel.send(backend.ENCRYPTION_REFUSED);
    // Such bytes could have been put there by anyone, and would pass for encrypted ones.
    if (this.channel.hasUnreadBytes) {
      throw protocolViolation('received unencrypted data after SSL request');
    }
    this.channel.send(backend.ENCRYPTION_ACCEPTED);
    this.channel.flush();
    this.channel.startTls(secureContext);
  }

  private async admit({ minorVersion, parameters }: StartupPacket): Promise<StartupRequest> {
    const request = readStartupRequest(parameters);
    const { user, extensions } = request;
    if (minorVersion > 0 || extensions.length > 0) {
      this.channel.send(backend.negotiateProtocolVersion(extensions));
    }
    if (this.access.verifier) await this.checkPassword(user, this.access.verifier);
    this.channel.send(backend.AUTHENTICATION_OK);
    if (user !== this.access.user) {
      throw new SqlError('invalidAuthorizationSpecification', `role "${user}" does not exist`);
    }
    return request;
  }

  /** An unknown user fails just as a wrong password does, so that names can't be probed. */
  private async checkPassword(user: string, verifier: Verifier): Promise<void> {
    this.channel.send(backend.authenticationSasl(SCRAM_MECHANISM));
    const { mechanism, response } = decodeSaslInitialResponse(await this.receiveSasl());
    if (mechanism !== SCRAM_MECHANISM) {
      throw protocolViolation('client selected an invalid SASL authentication mechanism');
    }
    if (!response) this.channel.send(backend.authenticationSaslContinue(''));
    const exchange = startScram(verifier, response ?? (await this.receiveSasl()));
    this.channel.send(backend.authenticationSaslContinue(exchange.challenge));
    const signature = exchange.verify(await this.receiveSasl());
    if (signature === undefined || user !== this.access.user) {
      throw new SqlError('invalidPassword', `password authentication failed for user "${user}"`);
    }
    this.channel.send(backend.authenticationSaslFinal(signature));
  }

  private async receiveSasl(): Promise<Buffer> {
    const { type, body } = await this.receive(true);
    if (type === FrontendType.password) return body;
    throw protocolViolation(`expected SASL response, got message type ${type.charCodeAt(0)}`);
  }

  private async receive(typed: boolean): Promise<Frame> {
    const { channel, interrupts } = this;
    channel.flush();
    for (;;) {
      const frame = channel.poll(() => SMALL_MESSAGE_BYTES, typed);
      if (frame) return frame;
      await interrupts.during(channel.activity(), channel.stopWaiting);
    }
  }
}
