/**
 * Owns the row groups of one index. Most are merged away soon after they are made, so a group gets
 * a file only when it is likely to last, when memory is short, or when a checkpoint names it.
 */
import { required } from '../../errors/invariant.ts';
import type { GroupFile } from '../groups/group-store.ts';
import { discardSealed, type RowGroup, type SealedGroup } from '../groups/row-group.ts';
import type { TableHost } from '../tables/host.ts';
import type { RunGroup } from './run.ts';
import type { FreshGroup } from './sealing.ts';

interface Holding {
  readonly sealed: SealedGroup;
  /** Once the group store has it. */
  stored?: RowGroup;
  /** The number of scans that had been opened when it was made. */
  readonly scansBefore: number;
}

/** Of the memory budget, for groups that have no file and so can't be evicted. */
const LOOSE_SHARE = 1 / 8;
const ITEM_BYTES = 8;

export class RunGroups {
  private readonly holdings = new Map<RunGroup, Holding>();
  private looseBytes = 0;
  private scans = 0;

  constructor(private readonly host: TableHost) {}

  take({ group, sealed }: FreshGroup): RunGroup {
    this.holdings.set(group, { sealed, scansBefore: this.scans });
    this.looseBytes += sizeOf(group);
    if (this.looseBytes > this.host.limitBytes * LOOSE_SHARE) this.store(group);
    return group;
  }

  open(file: GroupFile, fences: Omit<RunGroup, 'handle'>): RunGroup {
    const stored = this.host.groups.open(file);
    const group = { ...fences, handle: stored.handle };
    this.holdings.set(group, { sealed: stored, stored, scansBefore: this.scans });
    return group;
  }

  /** Starts to write the group's file. */
  store(group: RunGroup): RowGroup {
    const holding = required(this.holdings.get(group), 'group of an index');
    if (!holding.stored) this.looseBytes -= sizeOf(group);
    return (holding.stored ??= this.host.groups.adopt(holding.sealed));
  }

  /** Waits for the files that are being written, so that groups aren't made faster than that. */
  async spill(groups: readonly RunGroup[]): Promise<void> {
    const stored = groups.flatMap((group) => this.holdings.get(group)?.stored ?? []);
    await Promise.all(stored.map((group) => this.host.groups.spill(group)));
  }

  persist(group: RunGroup): Promise<GroupFile> {
    return this.host.groups.persist(this.store(group));
  }

  /** From now on a statement may be reading any of the groups. */
  noteScan(): void {
    this.scans++;
  }

  /** For a group that has left the index. */
  retire(group: RunGroup): void {
    if (this.holdings.get(group)?.scansBefore === this.scans) this.free(group);
    else this.host.retire(() => this.free(group));
  }

  /** For a group that no statement can be reading. */
  free(group: RunGroup): void {
    const holding = this.holdings.get(group);
    if (!holding) return;
    this.holdings.delete(group);
    if (holding.stored) return this.host.groups.release(holding.stored);
    this.looseBytes -= sizeOf(group);
    discardSealed(holding.sealed);
  }

  freeAll(): void {
    for (const group of this.holdings.keys()) this.free(group);
  }
}

function sizeOf({ count, bytes, first }: RunGroup): number {
  return bytes + count * (first.key.length + 1) * ITEM_BYTES;
}
