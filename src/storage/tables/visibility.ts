/** Which of a segment's rows a reader sees. On any thread. */
import { type Address, heapBytes, NULL_ADDRESS } from '../../memory/heap.ts';
import { FROZEN, marker, NEVER, sees, type Snapshot, type Stamp } from '../stamps.ts';
import { hasPage, PAGE_ROWS, stampAt, type StampView } from './stamp-column.ts';

/** Plain data. */
export interface VersionsView {
  /** A byte for each row, 1 when no snapshot sees it; or the null address. */
  readonly dead: Address;
  /** Absent once every snapshot agrees on every row. */
  readonly stamps?: { readonly created: StampView; readonly deleted: StampView };
}

export const ALL_VISIBLE: VersionsView = { dead: NULL_ADDRESS };

/** The creations and the deletions that count. For a query, both are its snapshot. */
export interface Viewpoint {
  readonly created: Snapshot;
  readonly deleted: Snapshot;
}

export function viewpointOf(snapshot: Snapshot): Viewpoint {
  return { created: snapshot, deleted: snapshot };
}

export function committedBy(sequence: Stamp): Snapshot {
  return { sequence, ownFirst: FROZEN, ownEnd: FROZEN };
}

/** Every version, committed or not, but those rolled back, or deleted by this commit. */
export function survivorsOf(sequence: Stamp): Viewpoint {
  return { created: committedBy(NEVER - 1), deleted: committedBy(sequence) };
}

/** The rows that planning counts: an insert at once, and a deletion when it commits. */
export const LIVE_ROWS = survivorsOf(marker(0, 0) - 1);

export function isKnownDead(dead: Address, offset: number): boolean {
  return dead !== NULL_ADDRESS && heapBytes[dead + offset] !== 0;
}

export function isRowVisible(
  { dead, stamps }: VersionsView,
  offset: number,
  { created, deleted }: Viewpoint,
): boolean {
  if (isKnownDead(dead, offset)) return false;
  if (!stamps) return true;
  if (!sees(created, stampAt(stamps.created, offset))) return false;
  return !sees(deleted, stampAt(stamps.deleted, offset));
}

/** A load that came later, or was rolled back. */
export function isWhollyUnseen({ stamps }: VersionsView, { created }: Viewpoint): boolean {
  return stamps?.created.directory === NULL_ADDRESS && !sees(created, stamps.created.usual);
}

/** Fills `output` with a byte for each row from `first` on, 1 if it is hidden. */
export function markHidden(
  { dead, stamps }: VersionsView,
  viewpoint: Viewpoint,
  first: number,
  output: Uint8Array,
): void {
  const end = first + output.length;
  if (dead === NULL_ADDRESS) output.fill(0);
  else output.set(heapBytes.subarray(dead + first, dead + end));
  if (!stamps) return;
  const hideWhere = (column: StampView, snapshot: Snapshot, isSeen: boolean) => {
    const hidesUsual = sees(snapshot, column.usual) === isSeen;
    if (!hidesUsual && column.directory === NULL_ADDRESS) return;
    for (let page = first - (first % PAGE_ROWS); page < end; page += PAGE_ROWS) {
      if (!hidesUsual && !hasPage(column, page)) continue;
      const pageEnd = Math.min(page + PAGE_ROWS, end);
      for (let offset = Math.max(page, first); offset < pageEnd; offset++) {
        if (sees(snapshot, stampAt(column, offset)) === isSeen) output[offset - first] = 1;
      }
    }
  };
  hideWhere(stamps.created, viewpoint.created, false);
  hideWhere(stamps.deleted, viewpoint.deleted, true);
}

/** A byte for each of the segment's rows, 1 if it is hidden; or nothing if none can be. */
export function hiddenRows(
  { versions, rowCount }: { readonly versions: VersionsView; readonly rowCount: number },
  viewpoint: Viewpoint,
): Uint8Array | undefined {
  if (versions.dead === NULL_ADDRESS && !versions.stamps) return undefined;
  const hidden = new Uint8Array(rowCount);
  markHidden(versions, viewpoint, 0, hidden);
  return hidden;
}
