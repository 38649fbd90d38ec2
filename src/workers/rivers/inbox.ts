import type { Arrival, Delivery } from '../protocol.ts';

/** What the streaming rivers have brought to one task, and what it is waiting for. */
export class Inbox {
  /** The exchange whose rows the task needs before it can go on. */
  awaits: number | undefined;
  /** Settles when the function that the task has called has its result. */
  call: Promise<void> | undefined;
  private readonly waiting = new Map<number, Delivery[]>();
  private readonly ended = new Set<number>();

  get isWaiting(): boolean {
    return this.awaits !== undefined || this.call !== undefined;
  }

  awaitCall(over: Promise<void>): void {
    this.call = over.then(() => (this.call = undefined));
  }

  accept({ exchange, deliveries, last }: Arrival): void {
    this.waiting.set(exchange, [...(this.waiting.get(exchange) ?? []), ...deliveries]);
    if (last) this.ended.add(exchange);
    this.awaits = undefined;
  }

  take(exchange: number): Delivery | 'empty' | 'ended' {
    const delivery = this.waiting.get(exchange)?.shift();
    if (delivery) return delivery;
    if (this.ended.has(exchange)) return 'ended';
    this.awaits = exchange;
    return 'empty';
  }
}
