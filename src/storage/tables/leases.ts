/**
 * Frees what a table has replaced as soon as no scan can read it. A scan knows only the blocks and
 * groups that existed when it was opened. So a long statement holds those, and not the many tails
 * that come and go while it runs, its own among them.
 */
import { required } from '../../errors/invariant.ts';
import type { Address } from '../../memory/heap.ts';
import type { Allocator } from '../ledger.ts';
import type { TableHost } from './host.ts';

/** A statement, which may use the scans that it opens until it ends. */
export interface Leaseholder {
  onEnd(ending: () => void): void;
}

/** What the scans numbered from `since` up to `until` may have been given. */
interface Garbage {
  readonly since: number;
  readonly until: number;
  readonly free: () => void;
}

/** One holder's scans are among those numbered from `first` to `last`. */
interface Lease {
  readonly first: number;
  last: number;
  readonly waiting: Garbage[];
}

export class Leases implements Allocator {
  /** The number of the next scan. */
  now = 0;
  private readonly leases = new Map<Leaseholder, Lease>();
  private readonly births = new Map<Address, number>();

  constructor(readonly host: TableHost) {}

  /** Call it with each scan. Without a holder, it lasts as long as any statement now running. */
  grant(holder: Leaseholder = { onEnd: (ending) => this.host.retire(ending) }): void {
    const scan = this.now++;
    const held = this.leases.get(holder);
    if (held) return void (held.last = scan);
    const lease: Lease = { first: scan, last: scan, waiting: [] };
    this.leases.set(holder, lease);
    holder.onEnd(() => {
      this.leases.delete(holder);
      for (const garbage of lease.waiting) this.collect(garbage);
    });
  }

  allocate(bytes: number): Address {
    return this.adopt(this.host.blocks.allocate(bytes));
  }

  /** Takes over a block that no scan has been given. */
  adopt(address: Address): Address {
    this.births.set(address, this.now);
    return address;
  }

  release(address: Address): void {
    const since = required(this.births.get(address), 'block');
    this.births.delete(address);
    this.retire(since, () => this.host.blocks.free(address));
  }

  /** For something that was made when `now` was `since`. */
  retire(since: number, free: () => void): void {
    this.collect({ since, until: this.now, free });
  }

  /** Garbage waits on one lease at a time. */
  private collect(garbage: Garbage): void {
    for (const { first, last, waiting } of this.leases.values()) {
      if (first < garbage.until && last >= garbage.since) return void waiting.push(garbage);
    }
    garbage.free();
  }
}
