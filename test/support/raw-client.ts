import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { parse, serialize } from 'pg-protocol';
import { onTestFinished } from 'vitest';

export function int32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32BE(value);
  return bytes;
}

/** Any message, well formed or not. An opening packet has the type `''`. */
export function frame(type: string, ...parts: (string | Buffer)[]): Buffer {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.from(type), int32(body.length + 4), body]);
}

/** Parse, Bind and Execute of the unnamed statement. */
export function extended(text: string, values = []): Buffer[] {
  return [serialize.parse({ text }), serialize.bind({ values }), serialize.execute()];
}

/** A message's name, with what matters most in it. */
export function summarize(message): string {
  const { name, code, text, status, fields, chunk } = message;
  const detail = name === 'dataRow' ? fields.join('|') : (code ?? text ?? status ?? chunk);
  return detail === undefined ? name : `${name} ${detail}`;
}

/** Sends bytes as they are given, and reads the answers with pg-protocol's parser. */
export class RawClient {
  /** What the server sent up to its first ReadyForQuery. */
  greeting = [];
  private readonly messages = [];
  private wake = () => {};

  constructor(readonly socket: Socket) {
    const receive = (message) => {
      // The parser reuses the memory under a CopyData's bytes.
      this.messages.push(Object.assign(message, message.chunk && { chunk: `${message.chunk}` }));
      this.wake();
    };
    void parse(socket, receive);
    socket.on('error', () => {}).on('close', () => receive({ name: 'closed' }));
  }

  static async socketTo(url: string): Promise<Socket> {
    const { hostname, port } = new URL(url);
    const socket = connect({ host: hostname, port: Number(port), noDelay: true });
    onTestFinished(() => void socket.destroy());
    await once(socket, 'connect');
    return socket;
  }

  static async open(url: string, parameters = {}): Promise<RawClient> {
    const client = new RawClient(await RawClient.socketTo(url));
    const { username: user, pathname } = new URL(url);
    client.send(serialize.startup({ user, database: pathname.slice(1), ...parameters }));
    client.greeting = await client.until('readyForQuery');
    return client;
  }

  send(...messages: Buffer[]): void {
    this.socket.write(Buffer.concat(messages));
  }

  /** The messages up to the first of this name, or up to the connection's end. */
  async until(name: string) {
    const taken = [];
    while (![name, 'closed'].includes(taken.at(-1)?.name)) {
      if (this.messages.length === 0) await new Promise((resolve) => (this.wake = resolve));
      taken.push(this.messages.shift());
    }
    return taken;
  }

  async exchange(...messages: Buffer[]): Promise<string[]> {
    this.send(...messages);
    return (await this.until('readyForQuery')).map(summarize);
  }

  query(text: string): Promise<string[]> {
    return this.exchange(serialize.query(text));
  }

  /** Settles once the server has dealt with the request. */
  async cancel(url: string, keyOffset = 0): Promise<void> {
    const { processID, secretKey } = this.greeting.find(({ name }) => name === 'backendKeyData');
    const other = new RawClient(await RawClient.socketTo(url));
    other.send(serialize.cancel(processID, (secretKey + keyOffset) | 0));
    await other.until('closed');
  }
}
