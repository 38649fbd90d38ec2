/** Data rivers (Nippl ch. 3): how rows are divided, how they flow, and how they are received. */
import type { Expression, SortKey } from './expression.ts';

export type River =
  /**
   * To a block of one share. Rows are read as they come (ASYNCH), or with `inTurn` all those of one
   * share before those of the next (SEQ), which puts sorted ranges in order.
   */
  | { readonly kind: 'gather'; readonly inTurn?: boolean }
  /** Merges every share's sorted rows for a block of one share (MERGE). */
  | { readonly kind: 'merge'; readonly keys: readonly SortKey[] }
  /** Builds the one table of the hash join whose `build` this is. */
  | { readonly kind: 'replicate' }
  | PartitionRiver;

/** By hash, or round robin without keys. All such rivers into a block have one count. */
export interface PartitionRiver {
  readonly kind: 'partition';
  readonly keys: readonly Expression[];
  readonly partitions: number;
  /**
   * Divides by ranges in this order, whose columns are the `keys`. The bounds are found from the
   * rows themselves, so it must be the only partition river into its block.
   */
  readonly ranges?: readonly SortKey[];
  /** The one key is an integer that numbers the row's partition, modulo their count. */
  readonly isUserDefined?: boolean;
  /** It has one sending share, whose order each partition must keep. */
  readonly isOrdered?: boolean;
  /** Each sending share is in this order, and each partition keeps it (MERGE). Not with `ranges`. */
  readonly mergeKeys?: readonly SortKey[];
}

/**
 * What a sender does when its receiver falls behind (§3.3.2). With a full buffer it stops (`wait`),
 * or writes its newest rows to the disk (`writeout`). With `nobuf` there is no quota: rows stay in
 * memory for as long as the server has room.
 */
export type Flow = 'wait' | 'writeout' | 'nobuf';

/** The size of a river's deliveries, unless a setting says otherwise. */
export const RIVER_BUFFER_BYTES = 512 << 10;

interface Flowing {
  readonly river: River;
  readonly flow?: Flow;
}

export function flowOf({ river, flow }: Flowing): Flow {
  if (!canStream(river)) return 'nobuf';
  return flow ?? (river.kind === 'gather' ? 'wait' : 'nobuf');
}

/** A hash table and the bounds of ranges both need all the rows. */
export function canStream(river: River): boolean {
  return river.kind === 'partition' ? !river.ranges : river.kind !== 'replicate';
}

/** Whether the receiver runs beside the senders. Otherwise it starts when they have ended. */
export function isStreaming(exchange: Flowing): boolean {
  const { river } = exchange;
  if (river.kind === 'gather' || (river.kind === 'partition' && river.mergeKeys)) return true;
  return flowOf(exchange) !== 'nobuf';
}

export function mergeKeysOf(river: River): readonly SortKey[] | undefined {
  if (river.kind === 'merge') return river.keys;
  return river.kind === 'partition' ? river.mergeKeys : undefined;
}

/** Whether the receiver says from which share it needs rows next (§3.3.4). */
export function isDemandDriven(river: River): boolean {
  return river.kind === 'gather' ? river.inTurn === true : mergeKeysOf(river) !== undefined;
}

export function riverExpressions(river: River): readonly Expression[] {
  const merged = mergeKeysOf(river)?.map(({ column }) => column) ?? [];
  return river.kind === 'partition' ? [...river.keys, ...merged] : merged;
}
