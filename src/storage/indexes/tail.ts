/**
 * An index's newest entries, as sorted leaves in the main thread's own heap. A change copies one
 * leaf and the list of leaves, so a scan's snapshot is just the list as it was.
 */
import type { RowId } from '../stamps.ts';
import type { Entry, KeyOrder } from './key-order.ts';
import type { Leaf } from './run.ts';
import { partitionPoint } from './search.ts';

/** Sweeping a full leaf spares it a split only if this much goes, so sweeps stay rare. */
const WORTHWHILE_SHARE = 1 / 4;

const RECENT_VERSIONS = 8;

export class Tail {
  leaves: readonly Leaf[] = [];
  count = 0;
  /** Roughly. */
  bytes = 0;

  constructor(
    private readonly order: KeyOrder,
    private readonly leafEntries: number,
    private readonly isDead: (row: RowId) => boolean,
  ) {}

  insert(entry: Entry): void {
    const { leaves, order } = this;
    // The last leaf that begins before the entry, so that it joins the older versions of its key.
    const startsBefore = (index: number) => order.compare(leaves[index].first, entry) < 0;
    const at = Math.max(0, partitionPoint(0, leaves.length, startsBefore) - 1);
    const old = leaves.length > 0 ? leaves[at].entries : [];
    const place = partitionPoint(0, old.length, (index) => order.compare(old[index], entry) < 0);
    const versions = this.versionsBefore(old, place, entry);
    const entries = this.withoutDead(old.toSpliced(place, 0, entry), versions, place);
    this.count++;
    this.bytes += bytesOf(entry);
    this.replaceLeaf(at, entries.length > this.leafEntries ? this.makeRoom(entries) : [entries]);
  }

  /** Drops every dead entry. */
  sweep(): void {
    const kept = this.withoutDead(this.entries());
    const size = Math.ceil(this.leafEntries / 2);
    this.leaves = Array.from({ length: Math.ceil(kept.length / size) }, (_, at) =>
      leafOf(kept.slice(at * size, (at + 1) * size)),
    );
  }

  entries(): Entry[] {
    const all: Entry[] = [];
    for (const { entries } of this.leaves) all.push(...entries);
    return all;
  }

  clear(): void {
    this.leaves = [];
    this.count = 0;
    this.bytes = 0;
  }

  /**
   * Where the entries with the same key begin, or the last few of them. An update adds its entry
   * after these, so dropping the dead ones here keeps a hot row's look-up short.
   */
  private versionsBefore(entries: readonly Entry[], place: number, { key }: Entry): number {
    const limit = Math.max(0, place - RECENT_VERSIONS);
    while (place > limit && this.order.compareKeys(entries[place - 1].key, key) === 0) place--;
    return place;
  }

  private makeRoom(entries: readonly Entry[]): (readonly Entry[])[] {
    const kept = this.withoutDead(entries);
    if (kept.length <= this.leafEntries * (1 - WORTHWHILE_SHARE)) return [kept];
    const half = kept.length >>> 1;
    return [kept.slice(0, half), kept.slice(half)];
  }

  /** Gives `entries` itself when none is dead. */
  private withoutDead(entries: readonly Entry[], low = 0, high = entries.length): readonly Entry[] {
    let kept: Entry[] | undefined;
    for (let index = low; index < high; index++) {
      const entry = entries[index];
      if (this.isDead(entry.row)) {
        kept ??= entries.slice(0, index);
        this.count--;
        this.bytes -= bytesOf(entry);
      } else kept?.push(entry);
    }
    return kept ? kept.concat(entries.slice(high)) : entries;
  }

  private replaceLeaf(at: number, parts: readonly (readonly Entry[])[]): void {
    const leaves = parts.filter((entries) => entries.length > 0).map(leafOf);
    this.leaves = this.leaves.toSpliced(at, 1, ...leaves);
  }
}

function leafOf(entries: readonly Entry[]): Leaf {
  return { first: entries[0], last: entries[entries.length - 1], count: entries.length, entries };
}

function bytesOf({ key }: Entry): number {
  let bytes = 0;
  for (const value of key) {
    bytes += typeof value === 'string' || value instanceof Uint8Array ? value.length : 8;
  }
  return bytes;
}
