import type { Arrival, Delivery } from '../workers/protocol.ts';

/**
 * A river whose receiver runs beside its senders. Senders wait while it is full, which is how a slow
 * client slows its query. Such rivers form a tree, and each has one receiving task, so no cycle of
 * waits can arise.
 */
export class StreamingRiver {
  private deliveries: Delivery[] = [];
  private ended = false;
  private receiver: ((arrival: Arrival) => void) | undefined;
  private waitingSenders: (() => void)[] = [];

  constructor(
    private readonly exchange: number,
    /** The number of deliveries that it holds. */
    private readonly quota: number,
  ) {}

  put(delivery: Delivery): void {
    this.deliveries.push(delivery);
    this.flow();
  }

  end(): void {
    this.ended = true;
    this.flow();
  }

  whenRoom(resume: () => void): void {
    if (this.deliveries.length < this.quota) resume();
    else this.waitingSenders.push(resume);
  }

  whenRows(receive: (arrival: Arrival) => void): void {
    this.receiver = receive;
    this.flow();
  }

  private flow(): void {
    const { receiver, exchange, deliveries, ended, waitingSenders } = this;
    if (!receiver || (deliveries.length === 0 && !ended)) return;
    this.receiver = undefined;
    this.deliveries = [];
    this.waitingSenders = [];
    receiver({ exchange, deliveries, last: ended });
    for (const resume of waitingSenders) resume();
  }
}
