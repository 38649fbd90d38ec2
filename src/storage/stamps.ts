/** When row versions were created and deleted, and which of them a snapshot sees. */

/** Counts up within one table's storage. A version keeps its identifier for life. */
export type RowId = number;

export interface RowRange {
  readonly first: RowId;
  readonly count: number;
}

/**
 * A whole number below 2 ** 53, so exact as a float64, which is how shared memory holds it: a commit's
 * sequence number, a running transaction's marker, or `NEVER`. Replacing a marker with a sequence
 * number needs no lock, since a snapshot that is already reading sees neither.
 */
export type Stamp = number;

/** Before every snapshot. */
export const FROZEN: Stamp = 0;
/** The deletion of a version that nobody has deleted, and the creation of one that was rolled back. */
export const NEVER: Stamp = 2 ** 53 - 1;

const FIRST_MARKER = 2 ** 52;
const COMMANDS = 2 ** 32;

/** No two running transactions have the same slot. Commands count from 0 within each. */
export function marker(slot: number, command: number): Stamp {
  return FIRST_MARKER + slot * COMMANDS + command;
}

export function isMarker(stamp: Stamp): boolean {
  return stamp >= FIRST_MARKER && stamp !== NEVER;
}

export function slotOf(stamp: Stamp): number {
  return Math.floor((stamp - FIRST_MARKER) / COMMANDS);
}

/** Plain data. */
export interface Snapshot {
  /** The last commit that it sees. */
  readonly sequence: Stamp;
  /** It also sees the markers from `ownFirst` up to but not including `ownEnd`. */
  readonly ownFirst: Stamp;
  readonly ownEnd: Stamp;
}

export interface Version {
  readonly created: Stamp;
  readonly deleted: Stamp;
}

export function sees(snapshot: Snapshot, stamp: Stamp): boolean {
  return stamp <= snapshot.sequence || (stamp >= snapshot.ownFirst && stamp < snapshot.ownEnd);
}

export function isVisible({ created, deleted }: Version, snapshot: Snapshot): boolean {
  return sees(snapshot, created) && !sees(snapshot, deleted);
}
