import { type Address, NULL_ADDRESS, readWord } from '../memory/heap.ts';
import type { Vector } from './vector.ts';

/**
 * Small enough that a batch's vectors stay in the second-level cache between operators. At a quarter
 * of this, the JavaScript around a simple kernel takes longer than the kernel.
 */
export const BATCH_SIZE = 8192;

export const ROW_NUMBER_SIZE = 4;

/** With room for the 16 row numbers that a SIMD filter may write past the last. */
export const SELECTION_BYTES = (BATCH_SIZE + 16) * ROW_NUMBER_SIZE;

/** Some rows of some columns. It is valid only until its producer is asked for the next one. */
export interface Batch {
  readonly vectors: readonly Vector[];
  readonly count: number;
  /**
   * The `count` row numbers that are in the batch, ascending and below `BATCH_SIZE`; or the null
   * address for the first `count` rows. Items of other rows are not safe to read.
   */
  readonly selection: Address;
}

export function createBatch(
  vectors: readonly Vector[],
  count: number,
  selection: Address = NULL_ADDRESS,
): Batch {
  return { vectors, count, selection };
}

/** The same rows of other columns. */
export function withVectors(batch: Batch, vectors: readonly Vector[]): Batch {
  return { vectors, count: batch.count, selection: batch.selection };
}

/** The row number, in the vectors, of the batch's row at `index`. */
export function rowAt(batch: Batch, index: number): number {
  const { selection } = batch;
  return selection === NULL_ADDRESS ? index : readWord(selection + index * ROW_NUMBER_SIZE);
}
