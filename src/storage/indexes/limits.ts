/** The sizes that bound an index's memory, and the time that any one step takes. */
import { groupLimits } from '../load-limits.ts';

/** Plain data. */
export interface IndexLimits {
  readonly leafEntries: number;
  readonly tailEntries: number;
  readonly groupEntries: number;
  /** Of the keys in a group, or in the tail. One key may be of any size. */
  readonly groupBytes: number;
  /** The groups that one job makes, and the most runs that are merged at once. */
  readonly pieceGroups: number;
}

/** Two 4-byte columns of so many entries just fill whole pages. */
const MOST_GROUP_ENTRIES = 32_000;
const MOST_GROUP_BYTES = 2 ** 20;
/** Below this, groups shrink no further, so jobs take fewer of them. */
const SCARCE_MEMORY = 64 * 2 ** 20;

export function indexLimits(keyCount: number, limitBytes: number): IndexLimits {
  const { rows, bytes } = groupLimits(keyCount + 1, limitBytes);
  return {
    leafEntries: 64,
    tailEntries: 4096,
    groupEntries: Math.min(MOST_GROUP_ENTRIES, Math.floor(rows / 2)),
    groupBytes: Math.min(MOST_GROUP_BYTES, bytes / 4),
    pieceGroups: limitBytes < SCARCE_MEMORY ? 4 : 16,
  };
}
