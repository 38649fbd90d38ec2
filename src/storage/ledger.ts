import type { Address } from '../memory/heap.ts';
import type { BlockStore } from './block-store.ts';

/** The blocks that a piece of work took and gave up, so that it can be kept or undone whole. */
export class Ledger {
  private readonly owned = new Set<Address>();
  /** Blocks from before this work that it has no more use for. Others may still read them. */
  readonly superseded: Address[] = [];

  constructor(readonly store: BlockStore) {}

  allocate(bytes: number): Address {
    return this.adopt(this.store.allocate(bytes));
  }

  adopt(address: Address): Address {
    this.owned.add(address);
    return address;
  }

  /** Nobody else has seen the ledger's own blocks, so those are freed at once. */
  release(address: Address): void {
    if (this.owned.delete(address)) this.store.free(address);
    else this.superseded.push(address);
  }

  undo(): void {
    for (const address of this.owned) this.store.free(address);
    this.owned.clear();
    this.superseded.length = 0;
  }
}
