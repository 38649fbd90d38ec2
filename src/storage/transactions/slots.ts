import { required } from '../../errors/invariant.ts';
import type { Locker } from '../locks/locker.ts';
import { slotOf, type Stamp } from '../stamps.ts';

/** Tells whose a marker is. A slot is used again only when no row has its markers any more. */
export class Slots {
  private readonly lockers: (Locker | undefined)[] = [];
  private readonly free: number[] = [];

  claim(locker: Locker): number {
    const slot = this.free.pop() ?? this.lockers.length;
    this.lockers[slot] = locker;
    return slot;
  }

  release(slot: number): void {
    this.lockers[slot] = undefined;
    this.free.push(slot);
  }

  ownerOf(marker: Stamp): Locker {
    return required(this.lockers[slotOf(marker)], 'transaction of a marker');
  }
}
