import type { Address } from '../memory/heap.ts';
import type { BlockStore } from './block-store.ts';

/** Blocks that only the snapshots from `since` up to, but not including, `until` can read. */
export interface Garbage {
  readonly since: number;
  readonly until: number;
  readonly blocks: readonly Address[];
}

/** The range of snapshots that one transaction has taken. */
export interface Pin {
  readonly first: number;
  last: number;
  readonly waiting: Garbage[];
}

/** Frees blocks once no snapshot can read them. Snapshots are numbered by commit. */
export class Reclaimer {
  private readonly pins = new Set<Pin>();

  constructor(private readonly store: BlockStore) {}

  pin(snapshot: number): Pin {
    const pin: Pin = { first: snapshot, last: snapshot, waiting: [] };
    this.pins.add(pin);
    return pin;
  }

  unpin(pin: Pin): void {
    this.pins.delete(pin);
    for (const garbage of pin.waiting.splice(0)) this.retire(garbage);
  }

  /** Garbage waits on one pin at a time, so an idle transaction doesn't slow the others. */
  retire(garbage: Garbage): void {
    if (garbage.blocks.length === 0) return;
    for (const pin of this.pins) {
      if (pin.first >= garbage.until || pin.last < garbage.since) continue;
      pin.waiting.push(garbage);
      return;
    }
    for (const address of garbage.blocks) this.store.free(address);
  }
}
