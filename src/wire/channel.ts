import type { Socket } from 'node:net';
import { type SecureContext, TLSSocket } from 'node:tls';
import { type Frame, Framer, type SizeLimit } from './framer.ts';
import { OutputBuffer } from './output-buffer.ts';

/** How far the client may run ahead before the socket stops being read. */
const READ_AHEAD_BYTES = 2 ** 20;

/** How long a closing connection waits for the client to take its last messages. */
const LINGER_MILLISECONDS = 1000;

/** A socket as messages in and buffered bytes out. The one place that touches the socket. */
export class Channel {
  readonly output = new OutputBuffer();
  private readonly framer = new Framer();
  private wake: (() => void) | undefined;

  constructor(
    private socket: Socket,
    private readonly onLoss: () => void,
  ) {
    this.listen();
  }

  get hasUnreadBytes(): boolean {
    return this.framer.bufferedBytes > 0;
  }

  /** The client isn't keeping up, and more output would only pile up in memory. */
  get isFull(): boolean {
    return this.socket.writableNeedDrain;
  }

  /** The next message, if all of it has come. */
  poll(limit: SizeLimit, typed = true): Frame | undefined {
    const frame = this.framer.next(limit, typed);
    if (!frame && this.socket.isPaused()) this.socket.resume();
    return frame;
  }

  /** Settles when bytes come or drain, or at `stopWaiting`. The caller then looks again. */
  activity(): Promise<void> {
    return new Promise((resolve) => (this.wake = resolve));
  }

  readonly stopWaiting = (): void => {
    this.wake?.();
    this.wake = undefined;
  };

  send(message: Uint8Array): void {
    this.output.append(message);
  }

  flush(): void {
    if (this.output.length === 0) return;
    const bytes = this.output.take();
    if (this.socket.writable) this.socket.write(bytes);
  }

  startTls(secureContext: SecureContext): void {
    this.socket.off('data', this.receive);
    this.socket = new TLSSocket(this.socket, { isServer: true, secureContext });
    this.listen();
  }

  close(): void {
    this.flush();
    const { socket } = this;
    // Unread input would turn the close into a reset, which can lose the last message.
    socket.off('data', this.receive).resume().end();
    if (socket.destroyed) return;
    const linger = setTimeout(() => socket.destroy(), LINGER_MILLISECONDS);
    socket.once('close', () => clearTimeout(linger));
  }

  private listen(): void {
    this.socket.on('data', this.receive).on('drain', this.stopWaiting);
    for (const event of ['end', 'error', 'close']) this.socket.on(event, this.onLoss);
  }

  private readonly receive = (chunk: Buffer): void => {
    this.framer.push(chunk);
    if (this.framer.bufferedBytes > READ_AHEAD_BYTES) this.socket.pause();
    this.stopWaiting();
  };
}
