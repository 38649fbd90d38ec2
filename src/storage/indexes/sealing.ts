/** Makes a page of a run from entries that are in order. On any thread. */
import type { Arena } from '../../memory/arena.ts';
import { Workspace } from '../../memory/workspace.ts';
import { valueReader, vectorOf } from '../../vectors/values.ts';
import type { Vector } from '../../vectors/vector.ts';
import { type SealedGroup, sealRowGroup } from '../groups/row-group.ts';
import type { Entry, KeyColumn } from './key-order.ts';
import { wholeNumberReader } from './row-ranges.ts';
import { entryTypes, type RunGroup } from './run.ts';

/** Plain data. Its receiver must keep it in a `RunGroups`, or discard it. */
export interface FreshGroup {
  readonly group: RunGroup;
  readonly sealed: SealedGroup;
}

/** There is a vector for each key, and then one of row identifiers. */
export function sealVectors(
  columns: readonly KeyColumn[],
  vectors: readonly Vector[],
  count: number,
  arena: Arena,
): FreshGroup {
  const entryAt = (at: number): Entry => ({
    key: columns.map(({ type }, column) => valueReader(vectors[column], type)(at)),
    row: wholeNumberReader(vectors[columns.length])(at),
  });
  const [first, last] = [entryAt(0), entryAt(count - 1)];
  const types = entryTypes(columns);
  const sealed = sealRowGroup({ arena: arena.handle, types, vectors, rowCount: count });
  const { handle, summaries } = sealed;
  const { minimum, maximum } = summaries[columns.length];
  const bytes = summaries.reduce((total, { payloadBytes }) => total + payloadBytes, 0);
  const [leastRow, greatestRow] = [Number(minimum), Number(maximum)];
  return { sealed, group: { handle, first, last, count, bytes, leastRow, greatestRow } };
}

export function sealEntries(
  columns: readonly KeyColumn[],
  entries: readonly Entry[],
  arena: Arena,
): FreshGroup {
  const workspace = new Workspace(arena);
  try {
    const vectors = entryTypes(columns).map((type, column) => {
      const isKey = column < columns.length;
      const values = entries.map(({ key, row }) => (isKey ? key[column] : BigInt(row)));
      return vectorOf(values, type, workspace.region);
    });
    return sealVectors(columns, vectors, entries.length, arena);
  } finally {
    workspace.dispose();
  }
}
