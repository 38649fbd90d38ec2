import { NULL_ADDRESS } from '../../memory/heap.ts';
import { Region } from '../../memory/region.ts';
import type { Arrival, Demand, Parcel } from '../protocol.ts';

interface DataStream {
  readonly parcels: Parcel[];
  hasEnded: boolean;
}

/** What the streaming rivers have brought to one task, and what it is waiting for. */
export class Inbox {
  /** The rows that the task needs before it can go on. */
  awaits: Demand | undefined;
  /** Settles when the function that the task has called has its result. */
  call: Promise<void> | undefined;
  /** The exchanges of which the task will read no more. */
  left: number[] | undefined;
  /** For each exchange from which something has arrived, a stream for each source. */
  private readonly rivers = new Map<number, DataStream[]>();

  get isWaiting(): boolean {
    return this.awaits !== undefined || this.call !== undefined;
  }

  awaitCall(over: Promise<void>): void {
    this.call = over.then(() => (this.call = undefined));
  }

  accept({ exchange, source, sources, parcels, isLast }: Arrival): void {
    const streams =
      this.rivers.get(exchange) ??
      Array.from({ length: sources }, (): DataStream => ({ parcels: [], hasEnded: false }));
    this.rivers.set(exchange, streams);
    for (const parcel of parcels) streams[source].parcels.push(parcel);
    streams[source].hasEnded = isLast;
    this.awaits = undefined;
  }

  /** The number of a river's streams, which its first arrival tells. */
  sourcesOf(exchange: number): number | 'empty' {
    return this.rivers.get(exchange)?.length ?? this.await(exchange, 0);
  }

  take(exchange: number, source: number): Parcel | 'empty' | 'ended' {
    const stream = this.rivers.get(exchange)?.[source];
    return stream?.parcels.shift() ?? (stream?.hasEnded ? 'ended' : this.await(exchange, source));
  }

  leave(exchange: number): void {
    if (this.left?.includes(exchange)) return;
    (this.left ??= []).push(exchange);
    for (const { parcels } of this.rivers.get(exchange) ?? []) parcels.splice(0).forEach(release);
  }

  private await(exchange: number, source: number): 'empty' {
    this.awaits = { exchange, source };
    return 'empty';
  }
}

export function release({ region }: Parcel): void {
  if (region !== NULL_ADDRESS) new Region(region).release();
}
