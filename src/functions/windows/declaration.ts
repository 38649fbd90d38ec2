import type { Signature } from '../declaration.ts';

/** Where a row stands. Rows are numbered in their sorted order, and ranges leave out their end. */
export interface WindowPlace {
  readonly row: number;
  readonly partitionStart: number;
  readonly partitionEnd: number;
  readonly peersStart: number;
  readonly peersEnd: number;
  /** The groups of peers that come before the row's own in its partition. */
  readonly earlierGroups: number;
  /** Only for a function that `readsFrame`. */
  frameSize(): number;
  /** The row at this index of the frame, or `NO_ROW`. */
  frameRow(index: number): number;
}

export const NO_ROW = -1;

/** Called for each row in turn. `count` is the call's integer argument, or 1 if it has none. */
export type WindowStep = (place: WindowPlace, count: number | null) => number | null;

export interface WindowFunction extends Signature {
  readonly kind: 'window';
  /**
   * A step gives the result itself, or the row whose first argument is the result. For `NO_ROW`
   * that is the current row's third argument, if there is one.
   */
  readonly gives: 'number' | 'row';
  readonly readsFrame?: boolean;
  /** The result is one more than the number of these that come before the row in its partition. */
  readonly counts?: 'rows' | 'lesser rows' | 'lesser groups';
  /** The position of the integer argument. */
  readonly countAt?: number;
  open(): WindowStep;
}
