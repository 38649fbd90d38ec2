import type { Arrival, Delivery } from '../protocol.ts';

/** What the streaming rivers have brought to one task. */
export class Inbox {
  /** The exchange whose rows the task needs before it can go on. */
  awaits: number | undefined;
  private readonly waiting = new Map<number, Delivery[]>();
  private readonly ended = new Set<number>();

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
