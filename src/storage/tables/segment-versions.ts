/**
 * Who created and who deleted each row of one segment. Main thread only.
 *
 * 1. Writing a marker may allocate, but replacing it doesn't: commit and rollback cannot fail.
 * 2. A row is in the dead mask before its stamps are given up.
 * 3. Only an attached group has a usual creation other than `FROZEN`, and then all its rows do.
 */
import { type Address, heapBytes, NULL_ADDRESS } from '../../memory/heap.ts';
import type { Allocator } from '../ledger.ts';
import { FROZEN, isMarker, NEVER, type RowId, type Stamp, type Version } from '../stamps.ts';
import { hasPage, PAGE_ROWS, StampColumn } from './stamp-column.ts';
import { ALL_VISIBLE, isKnownDead, type VersionsView } from './visibility.ts';

/** Of a row that no snapshot sees, whether or not it is still stored. */
export const GONE: Version = { created: NEVER, deleted: FROZEN };

const NO_SUCCESSOR = NEVER;

export class SegmentVersions {
  /** The rows that are known to be dead. */
  deadCount = 0;
  /** The rows that were rolled back, or whose deletion has committed. The dead are among them. */
  removedCount = 0;
  /** Until the horizon gets here, `freeze` has nothing to do. */
  settlesAt: Stamp = NEVER;
  private readonly created: StampColumn;
  private readonly deleted: StampColumn;
  private readonly successors: StampColumn;
  private dead: Address = NULL_ADDRESS;
  private knownView: VersionsView | undefined;

  constructor(
    private readonly allocator: Allocator,
    private capacity: number,
    created: Stamp,
    private readonly onNewView: () => void,
  ) {
    this.created = new StampColumn(allocator, capacity, created, this.forgetView);
    this.deleted = new StampColumn(allocator, capacity, NEVER, this.forgetView);
    this.successors = new StampColumn(allocator, capacity, NO_SUCCESSOR, () => undefined);
    if (created !== FROZEN) this.note(created);
  }

  get view(): VersionsView {
    return (this.knownView ??= this.createView());
  }

  /** An attached group that some snapshot may not see. */
  get isRecentLoad(): boolean {
    return this.created.view.usual !== FROZEN;
  }

  get hasStamps(): boolean {
    return this.isRecentLoad || !this.created.isUniform || !this.deleted.isUniform;
  }

  isKnownDead(offset: number): boolean {
    return isKnownDead(this.dead, offset);
  }

  version(offset: number): Version {
    if (this.isKnownDead(offset)) return GONE;
    return { created: this.created.get(offset), deleted: this.deleted.get(offset) };
  }

  successor(offset: number): RowId | undefined {
    const successor = this.successors.get(offset);
    return successor === NO_SUCCESSOR ? undefined : successor;
  }

  setCreated(offset: number, stamp: Stamp): void {
    this.created.set(offset, stamp);
    if (stamp === NEVER) this.removedCount++;
    if (stamp !== FROZEN) this.note(stamp);
  }

  /** Ends the load that made this segment. */
  setAllCreated(stamp: Stamp, rowCount: number): void {
    this.created.fill(stamp);
    if (stamp === NEVER) this.removedCount = rowCount;
    this.note(stamp);
  }

  setDeleted(offset: number, stamp: Stamp, successor: RowId = NO_SUCCESSOR): void {
    this.deleted.set(offset, stamp);
    try {
      this.successors.set(offset, successor);
    } catch (error) {
      this.endDeletion(offset, NEVER);
      throw error;
    }
    if (!isMarker(stamp)) this.removedCount++;
    this.note(stamp);
  }

  /** Replaces a deletion's marker. */
  endDeletion(offset: number, stamp: Stamp): void {
    this.deleted.set(offset, stamp);
    if (stamp === NEVER) this.successors.set(offset, NO_SUCCESSOR);
    else this.removedCount++;
    this.note(stamp);
  }

  /** For recovery, which has no snapshots to respect. */
  setLive(offset: number, isLive: boolean): void {
    if (this.isKnownDead(offset) !== isLive) return;
    this.ensureMask();
    heapBytes[this.dead + offset] = isLive ? 0 : 1;
    this.removedCount = this.deadCount += isLive ? -1 : 1;
  }

  /** Gives a row that is not known dead the history that it had in another segment. */
  copy(offset: number, source: SegmentVersions, sourceOffset: number): void {
    const { created, deleted } = source.version(sourceOffset);
    this.setCreated(offset, created);
    if (deleted !== NEVER) this.setDeleted(offset, deleted, source.successor(sourceOffset));
  }

  extend(capacity: number): void {
    if (capacity <= this.capacity) return;
    for (const column of [this.created, this.deleted, this.successors]) column.extend(capacity);
    if (this.dead !== NULL_ADDRESS) this.replaceMask(capacity);
    this.capacity = capacity;
  }

  /** Gives up the stamps on which all snapshots agree. */
  freeze(horizon: Stamp, rowCount: number): void {
    if (this.settlesAt > horizon) return;
    const { created, deleted, successors } = this;
    const { usual } = created.view;
    if (usual === NEVER) {
      this.deadCount = rowCount;
      this.settlesAt = NEVER;
      return;
    }
    if (usual !== FROZEN && usual <= horizon) created.fill(FROZEN);
    const creations = this.settle(created, horizon, rowCount);
    const deletions = this.settle(deleted, horizon, rowCount);
    created.shrinkTo(creations.pages);
    successors.shrinkTo(deletions.pages.filter((page) => hasPage(successors.view, page)));
    deleted.shrinkTo(deletions.pages);
    this.settlesAt = Math.min(
      creations.earliest,
      deletions.earliest,
      usual > horizon ? usual : NEVER,
    );
  }

  release(): void {
    for (const column of [this.created, this.deleted, this.successors]) column.fill(FROZEN);
    if (this.dead !== NULL_ADDRESS) this.allocator.release(this.dead);
    this.dead = NULL_ADDRESS;
  }

  /** Marks the rows that this column shows to be dead, and finds the pages still in doubt. */
  private settle(column: StampColumn, horizon: Stamp, rowCount: number) {
    const isCreation = column === this.created;
    let earliest = NEVER;
    const pages = column.pagedOffsets().filter((page) => {
      let isInDoubt = false;
      for (let offset = page; offset < Math.min(page + PAGE_ROWS, rowCount); offset++) {
        const stamp = column.get(offset);
        if (isCreation ? stamp === NEVER : stamp <= horizon) this.markDead(offset);
        if (stamp <= horizon || stamp === NEVER) continue;
        earliest = Math.min(earliest, stamp);
        isInDoubt = true;
      }
      return isInDoubt;
    });
    return { pages, earliest };
  }

  private markDead(offset: number): void {
    if (this.isKnownDead(offset)) return;
    this.ensureMask();
    heapBytes[this.dead + offset] = 1;
    this.deadCount++;
  }

  private ensureMask(): void {
    if (this.dead === NULL_ADDRESS) this.replaceMask(this.capacity);
  }

  private replaceMask(capacity: number): void {
    const old = this.dead;
    const mask = this.allocator.allocate(capacity);
    heapBytes.fill(0, mask, mask + capacity);
    if (old !== NULL_ADDRESS) {
      heapBytes.copyWithin(mask, old, old + this.capacity);
      this.allocator.release(old);
    }
    this.dead = mask;
    this.forgetView();
  }

  /** What a rollback leaves is settled at once. */
  private note(stamp: Stamp): void {
    this.settlesAt = Math.min(this.settlesAt, stamp === NEVER ? FROZEN : stamp);
  }

  private createView(): VersionsView {
    const { dead, created, deleted } = this;
    if (this.hasStamps) return { dead, stamps: { created: created.view, deleted: deleted.view } };
    return dead === NULL_ADDRESS ? ALL_VISIBLE : { dead };
  }

  private readonly forgetView = (): void => {
    this.knownView = undefined;
    this.onNewView();
  };
}
