/** Coarse scheduling (Nippl §7.4.1): which blocks go first, on how many workers, and how urgently. */
import type { SendingBlock } from './blocks.ts';

/** Below this cost a block is over before a worker would have started it. */
const MOST_INLINE_COST = 300;

/** However short the others are, a long query then has a slice of a worker this often. */
const LONGEST_HANDICAP = 200;

/** A load or a checkpoint lets short statements pass, and passes long ones. */
export const JOB_HANDICAP = 50;

export function runsInline(block: SendingBlock): boolean {
  return block.needsSession || (block.dop === 1 && block.cost < MOST_INLINE_COST);
}

/**
 * For blocks that can start together. The costliest has first choice of the workers, and all of them
 * are busy before the main thread turns to its own blocks.
 */
export function byStartOrder(left: SendingBlock, right: SendingBlock): number {
  return Number(runsInline(left)) - Number(runsInline(right)) || right.cost - left.cost;
}

/**
 * The tasks that a block is sure of: its query's fair part of the workers. The rest of its planned
 * tasks start only if a worker has nothing else to do.
 */
export function grantedTasks(workers: number, queries: number): number {
  return Math.ceil(workers / Math.max(1, queries));
}

/**
 * For how many milliseconds a query's steps let later ones pass. Work is in milliseconds too. A query
 * that outlasts its estimate loses its place among the short ones.
 */
export function handicapOf(estimatedWork: number, workDone: number): number {
  return Math.min(Math.max(estimatedWork, workDone) / 2, LONGEST_HANDICAP);
}
