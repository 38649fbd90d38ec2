import type { Address } from '../memory/heap.ts';
import type { Region } from '../memory/region.ts';
import type { BlockStore } from './block-store.ts';

export interface Allocator {
  allocate(bytes: number): Address;
  release(address: Address): void;
}

/** For blocks that all go when the region does. */
export function regionAllocator(region: Region): Allocator {
  return { allocate: (bytes) => region.allocate(bytes), release: () => undefined };
}

/** The blocks that one piece of work holds, which no scan reads, so that all can be freed at once. */
export class Ledger implements Allocator {
  private readonly owned = new Set<Address>();

  constructor(readonly store: BlockStore) {}

  allocate(bytes: number): Address {
    const address = this.store.allocate(bytes);
    this.owned.add(address);
    return address;
  }

  release(address: Address): void {
    if (this.owned.delete(address)) this.store.free(address);
  }

  /** Frees every block. */
  undo(): void {
    for (const address of this.owned) this.release(address);
  }
}
