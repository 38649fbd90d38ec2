import type { MemoryBudget } from '../memory/arena.ts';
import { NULL_ADDRESS } from '../memory/heap.ts';
import { Region } from '../memory/region.ts';
import type { Delivery } from '../workers/protocol.ts';

/** A river as its senders see it. A source is the stream that a task is filling. */
export interface Inlet {
  /** How much a task collects before it hands its rows over. */
  readonly deliveryBytes: number;
  put(delivery: Delivery): void;
  /** Whether the source's next rows must go to the disk. */
  mustSpill(source: number | undefined): boolean;
  whenRoom(source: number | undefined, resume: () => void): void;
}

export type FreeMemory = Pick<MemoryBudget, 'availableBytes'>;

/** The tasks together collect this part of the free memory, between two looks at it. */
const UNSEEN_PART = 1 / 8;
const LEAST_DELIVERY_BYTES = 256 << 10;

/** NOBUF: a river may take half of the memory that it finds free. */
export function hasOutgrownMemory(heldBytes: number, memory: FreeMemory): boolean {
  return heldBytes > 0 && heldBytes > memory.availableBytes;
}

export function bytesInMemory({ region }: Delivery): number {
  return region === NULL_ADDRESS ? 0 : new Region(region).capacity;
}

/** A river whose receiver starts when its senders have ended. They never wait. */
export class StoredRiver implements Inlet {
  readonly deliveries: Delivery[] = [];
  readonly deliveryBytes: number;
  private heldBytes = 0;

  constructor(
    tasks: number,
    private readonly memory: FreeMemory,
  ) {
    this.deliveryBytes = Math.max(
      LEAST_DELIVERY_BYTES,
      (memory.availableBytes * UNSEEN_PART) / tasks,
    );
  }

  put(delivery: Delivery): void {
    this.deliveries.push(delivery);
    this.heldBytes += bytesInMemory(delivery);
  }

  mustSpill(): boolean {
    return hasOutgrownMemory(this.heldBytes, this.memory);
  }

  whenRoom(_: number | undefined, resume: () => void): void {
    resume();
  }
}
