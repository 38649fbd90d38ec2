import { NULL_ADDRESS } from '../memory/heap.ts';
import { Region } from '../memory/region.ts';
import type { Flow } from '../plan/river.ts';
import type { Arrival, Delivery, Parcel } from '../workers/protocol.ts';
import { release } from '../workers/rivers/inbox.ts';
import type { SendingBlock } from './blocks.ts';
import { bytesInMemory, type FreeMemory, hasOutgrownMemory, type Inlet } from './stored-river.ts';

/** The rows from one source to one partition. */
class DataStream {
  parcels: Parcel[] = [];
  /** Of the parcels, those that are not on the disk. */
  inMemory = 0;
  bytes = 0;
  hasEnded = false;
}

interface Partition {
  /** By source. */
  readonly streams: DataStream[];
  receiver?: { readonly source: number; readonly receive: (arrival: Arrival) => void };
  isLeft: boolean;
}

/** The deliveries by which a sending task may be ahead in memory. Waiting is cheaper than the disk. */
const QUOTAS: Readonly<Record<Flow, number>> = { wait: 2, writeout: 16, nobuf: Infinity };

/**
 * A river whose receivers run beside its senders (Nippl §3.3). Where the receiver decides whose rows
 * it needs next, each sending share is a source of its own. Otherwise they all fill one.
 */
export class StreamingRiver implements Inlet {
  private readonly exchange: number;
  private readonly flow: Flow;
  private readonly quota: number;
  private readonly keepsShares: boolean;
  private readonly partitions: Partition[] = [];
  private sources = 1;
  private hasEnded = false;
  private heldBytes = 0;
  private readonly stalled: { readonly source: number | undefined; readonly resume: () => void }[] =
    [];

  constructor(
    { outlet, flow, send, dop }: SendingBlock,
    readonly deliveryBytes: number,
    private readonly memory: FreeMemory,
  ) {
    this.exchange = outlet.id;
    this.flow = flow;
    this.keepsShares = send.kind === 'rows' && send.keepsShares;
    this.quota = QUOTAS[flow] * (this.keepsShares ? 1 : dop);
    const count = send.kind === 'rows' ? send.parts : 1;
    while (this.partitions.length < count) this.partitions.push({ streams: [], isLeft: false });
  }

  /** Its senders start, with this many shares. */
  open(shares: number): void {
    if (this.keepsShares) this.sources = shares;
  }

  put(delivery: Delivery): void {
    const { loads, region } = delivery;
    const filled: DataStream[] = [];
    for (const { source, parts, isLast } of loads) {
      this.partitions.forEach((partition, index) => {
        const stream = streamOf(partition, source);
        stream.hasEnded ||= isLast;
        const rows = parts.at(index);
        if (partition.isLeft || !rows?.chunks.length) return;
        stream.parcels.push({ rows, region });
        filled.push(stream);
      });
    }
    if (region !== NULL_ADDRESS) this.hold(filled, delivery);
    for (const partition of this.partitions) this.serve(partition);
  }

  end(): void {
    this.hasEnded = true;
    for (const partition of this.partitions) this.serve(partition);
  }

  mustSpill(source: number | undefined): boolean {
    if (this.flow === 'wait') return false;
    return this.isFull(source) || hasOutgrownMemory(this.heldBytes, this.memory);
  }

  /** Never resumes a sender whose rows nobody will read. */
  whenRoom(source: number | undefined, resume: () => void): void {
    if (this.partitions.every(({ isLeft }) => isLeft)) return;
    if (this.flow === 'wait' && this.isFull(source)) this.stalled.push({ source, resume });
    else resume();
  }

  whenRows(partition: number, source: number, receive: (arrival: Arrival) => void): void {
    this.partitions[partition].receiver = { source, receive };
    this.serve(this.partitions[partition]);
  }

  /** The partition's receiver will read no more. */
  leave(index: number): void {
    const partition = this.partitions[index];
    if (partition.isLeft) return;
    partition.isLeft = true;
    partition.streams.forEach((stream) => this.empty(stream).forEach(release));
    this.wakeSenders();
  }

  /** The parcels of one delivery share its memory, which the last to be read frees. */
  private hold(streams: readonly DataStream[], delivery: Delivery): void {
    const region = new Region(delivery.region);
    if (streams.length === 0) return region.dispose();
    region.share(streams.length);
    const bytes = Math.floor(bytesInMemory(delivery) / streams.length);
    for (const stream of streams) {
      stream.inMemory++;
      stream.bytes += bytes;
      this.heldBytes += bytes;
    }
  }

  private isFull(source: number | undefined): boolean {
    if (source === undefined) return false;
    return this.partitions.some((partition) => streamOf(partition, source).inMemory >= this.quota);
  }

  private serve(partition: Partition): void {
    if (!partition.receiver) return;
    const { source, receive } = partition.receiver;
    const stream = streamOf(partition, source);
    const isLast = this.hasEnded || stream.hasEnded;
    if (stream.parcels.length === 0 && !isLast) return;
    partition.receiver = undefined;
    const { exchange, sources } = this;
    receive({ exchange, source, sources, parcels: this.empty(stream), isLast });
    this.wakeSenders();
  }

  private empty(stream: DataStream): Parcel[] {
    const { parcels } = stream;
    this.heldBytes -= stream.bytes;
    stream.parcels = [];
    stream.inMemory = stream.bytes = 0;
    return parcels;
  }

  private wakeSenders(): void {
    for (const { source, resume } of this.stalled.splice(0)) this.whenRoom(source, resume);
  }
}

function streamOf({ streams }: Partition, source: number): DataStream {
  return (streams[source] ??= new DataStream());
}
