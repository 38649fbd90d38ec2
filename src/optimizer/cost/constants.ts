import calibration from './calibration.json' with { type: 'json' };

/** What `midas calibrate` measures, in nanoseconds for each row unless the name says otherwise. */
export interface MeasuredCosts {
  /** A comparison, arithmetic, or any test of a text column that has few distinct values. */
  kernel: number;
  like: number;
  /** A function that has no kernel, and so runs as JavaScript on values. */
  scalarCall: number;
  build: number;
  buildByte: number;
  /** A miss ends at the table's bit filter. */
  probeMiss: number;
  probeCachedHit: number;
  probeUncachedHit: number;
  columnCopy: number;
  aggregateRow: number;
  aggregateCall: number;
  /** To hash and compare a group's key, and to store it. */
  groupByte: number;
  newGroup: number;
  uncachedGroup: number;
  sortComparison: number;
  /** Once for each place at which a scan enters an index. */
  indexProbe: number;
  /** Between that of rows which lie together in their table and that of scattered ones. */
  indexRow: number;
  /** Starting the right side of a dependent join anew. */
  rerun: number;
  river: number;
  riverByte: number;
  /** The wait at a block's boundary: for its workers to wake, and then for the last one to end. */
  blockStart: number;
}

/** Beside the measured costs, those that are too small, or too much alike, for a probe to tell. */
export const COST = {
  ...(calibration satisfies MeasuredCosts),
  /** Columns are read in place. This is only the upkeep of batches. */
  scan: 0.05,

  /** For each row of either input of a merge join, and for each pair that it makes. */
  mergeRow: 8,
  mergePair: 4,
  indexColumn: 30,
  /** Once, to prepare a table scan's kernels. It counts only where an index could spare it. */
  filterStart: 50_000,
  /** Once, for a table scan or a hash join that the settings ask to avoid. */
  unwantedScan: 1e12,

  /** The time for which a river's byte holds the memory bus, and the disk if it is spilled. */
  busByte: 0.05,
  spilledByte: 2,
  /** Once for each river. */
  riverSetup: 5_000,
  /** Once for each of a block's tasks. */
  shareStart: 20_000,
};

export function isMeasured(name: string): name is keyof MeasuredCosts {
  return Object.hasOwn(calibration, name);
}

export const MEASURED_NAMES = Object.keys(calibration).filter(isMeasured);

/** Costs describe the machine, so they hold for every server of the process. */
export function useCosts(costs: Partial<MeasuredCosts>): void {
  Object.assign(COST, costs);
}

/** The tuning factors of the pruning metric (Nippl §5.5.2). */
export const WEIGHTS = { resources: 0.1, tasks: 0.02 };

/** A hash table of up to this size stays in the processor's cache. */
export const CACHE_BYTES = 1 << 20;
/** What a hash table keeps for a row beside its columns. */
export const ENTRY_BYTES = 16;
export const PARTITION_BYTES = 512 << 10;
export const MAXIMUM_PARTITIONS = 64;
/** The rows that a share takes from a source at a time. Fewer can't be divided. */
export const MORSEL_ROWS = 20_480;
/** A streaming river hands over a task's rows this often, even if they fill no buffer. */
export const DELIVERY_INTERVAL = 20_000_000;
/** A text column with at most this many distinct values is tested once for each value. */
export const DICTIONARY_VALUES = 256;
/** A block of DOP 1 with less work than this runs on the main thread, and costs no start. */
export const INLINE_WORK = 200_000;
