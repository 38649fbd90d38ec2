/** How a load is cut up, which bounds its memory and the time that one job takes. */
import { availableParallelism } from 'node:os';
import { BATCH_SIZE } from '../vectors/batch.ts';

/** Of one load at a time: enough that no worker waits for the main thread. */
export const MOST_JOBS = Math.min(availableParallelism() + 1, 8);

const MOST_GROUP_ROWS = 65536;
const MOST_GROUP_ITEMS = 2 ** 21;
const MOST_GROUP_BYTES = 8 * 2 ** 20;

/** Under a smaller memory limit groups shrink with it, by halves and up to a point. */
const AMPLE_MEMORY = 512 * 2 ** 20;
const MOST_SHRINKING = 8;

const SMALL_LOAD_ROWS = 4096;
const SMALL_LOAD_BYTES = 512 * 1024;

export interface GroupLimits {
  /** At least a batch. */
  readonly rows: number;
  /** Of text. A group is full once it has passed this, so one row may be of any size. */
  readonly bytes: number;
}

export function groupLimits(columnCount: number, limitBytes: number): GroupLimits {
  const halvings = Math.max(0, Math.ceil(Math.log2(AMPLE_MEMORY / limitBytes)));
  const shrinking = Math.min(2 ** halvings, MOST_SHRINKING);
  const rows = Math.min(MOST_GROUP_ROWS, MOST_GROUP_ITEMS / columnCount) / shrinking;
  return { rows: Math.max(BATCH_SIZE, Math.floor(rows)), bytes: MOST_GROUP_BYTES / shrinking };
}

/** Too little to be worth a row group, or a trip to the pool. */
export function isSmallLoad(rowCount: number, bytes: number): boolean {
  return rowCount < SMALL_LOAD_ROWS && bytes < SMALL_LOAD_BYTES;
}
