/** Which of a segment's rows a snapshot sees. On any thread. */
import { type Address, heapBytes, NULL_ADDRESS } from '../../memory/heap.ts';
import { FROZEN, NEVER, sees, type Snapshot } from '../stamps.ts';
import { hasPage, PAGE_ROWS, stampAt, type StampView, uniformStamps } from './stamp-column.ts';

/** Plain data. */
export interface VersionsView {
  /** A byte for each row, 1 when no snapshot sees it; or the null address. */
  readonly dead: Address;
  /** Absent once every snapshot agrees on every row. */
  readonly stamps?: { readonly created: StampView; readonly deleted: StampView };
}

export const NO_STAMPS = { created: uniformStamps(FROZEN), deleted: uniformStamps(NEVER) };

export function isKnownDead({ dead }: VersionsView, offset: number): boolean {
  return dead !== NULL_ADDRESS && heapBytes[dead + offset] !== 0;
}

export function isRowVisible(versions: VersionsView, offset: number, snapshot: Snapshot): boolean {
  if (isKnownDead(versions, offset)) return false;
  const { created, deleted } = versions.stamps ?? NO_STAMPS;
  return sees(snapshot, stampAt(created, offset)) && !sees(snapshot, stampAt(deleted, offset));
}

/** A load that the snapshot came before. */
export function isWhollyUnseen({ stamps }: VersionsView, snapshot: Snapshot): boolean {
  return stamps?.created.directory === NULL_ADDRESS && !sees(snapshot, stamps.created.usual);
}

/** Writes a byte for each of `count` rows, 1 if it is hidden. `first` is a multiple of 16. */
export function markHidden(
  { dead, stamps = NO_STAMPS }: VersionsView,
  snapshot: Snapshot,
  rows: { readonly first: number; readonly count: number },
  output: Address,
): void {
  const { created, deleted } = stamps;
  const { first, count } = rows;
  if (dead === NULL_ADDRESS) heapBytes.fill(0, output, output + count);
  else heapBytes.copyWithin(output, dead + first, dead + first + count);
  const seesUsual = sees(snapshot, created.usual);
  for (let start = first; start < first + count; start += PAGE_ROWS) {
    if (seesUsual && !hasPage(created, start) && !hasPage(deleted, start)) continue;
    const end = Math.min(start + PAGE_ROWS, first + count);
    for (let offset = start; offset < end; offset++) {
      if (sees(snapshot, stampAt(deleted, offset)) || !sees(snapshot, stampAt(created, offset))) {
        heapBytes[output + (offset - first)] = 1;
      }
    }
  }
}
