import type { Address } from '../memory/heap.ts';
import type { Ledger } from './ledger.ts';
import {
  appendRows,
  bufferBlocks,
  bufferRows,
  releaseBuffer,
  type RowBuffer,
} from './row-buffer.ts';
import { type RowGroup, sealRowGroup, type SealTask } from './row-group.ts';

/** A tail is sealed on the main thread, so it is full long before a row group would be. */
const FULL_TAIL_ROWS = 16384;
const FULL_TAIL_ITEMS = 2 ** 18;
const FULL_TAIL_BYTES = 4 * 1024 * 1024;

/** Rows of one table, in the order of their arrival. Immutable. */
export interface Contents {
  readonly groups: readonly RowGroup[];
  readonly tail: RowBuffer | undefined;
  readonly rowCount: number;
}

export const NO_CONTENTS: Contents = { groups: [], tail: undefined, rowCount: 0 };

export function contentsOf(groups: readonly RowGroup[], tail: RowBuffer | undefined): Contents {
  const rowCount = groups.reduce((total, group) => total + group.rowCount, tail?.rowCount ?? 0);
  return { groups, tail, rowCount };
}

export function contentBlocks({ groups, tail }: Contents): Address[] {
  return [...groups.map(({ address }) => address), ...(tail ? bufferBlocks(tail) : [])];
}

export function sealTaskOf(buffer: RowBuffer, ledger: Ledger): SealTask {
  const types = buffer.columns.map(({ type }) => type);
  const { vectors, count } = bufferRows(buffer);
  return { arena: ledger.store.arena.handle, types, vectors, rowCount: count };
}

function seal(tail: RowBuffer, ledger: Ledger): RowGroup {
  const group = sealRowGroup(sealTaskOf(tail, ledger));
  ledger.adopt(group.address);
  releaseBuffer(tail, ledger);
  return group;
}

function isFull({ rowCount, columns, payloads }: RowBuffer): boolean {
  if (rowCount >= FULL_TAIL_ROWS || rowCount * columns.length >= FULL_TAIL_ITEMS) return true;
  return payloads.totalBytes >= FULL_TAIL_BYTES;
}

/** The rows of both. The result takes over their blocks, and releases those it doesn't need. */
export function concatenate(earlier: Contents, later: Contents, ledger: Ledger): Contents {
  if (later.rowCount === 0) return earlier;
  const rowCount = earlier.rowCount + later.rowCount;
  if (!earlier.tail || !later.tail || later.groups.length > 0) {
    const sealed = earlier.tail ? [seal(earlier.tail, ledger)] : [];
    return { groups: [...earlier.groups, ...sealed, ...later.groups], tail: later.tail, rowCount };
  }
  const tail = appendRows(earlier.tail, bufferRows(later.tail), ledger);
  releaseBuffer(later.tail, ledger);
  if (!isFull(tail)) return { groups: earlier.groups, tail, rowCount };
  return { groups: [...earlier.groups, seal(tail, ledger)], tail: undefined, rowCount };
}
