/** A row group: immutable columns, each an image in the buffer pool, in a file, or in both. */
import { Arena } from '../../memory/arena.ts';
import { fillFrame } from '../../memory/buffer-pool.ts';
import { type Address, heapBytes } from '../../memory/heap.ts';
import { Workspace } from '../../memory/workspace.ts';
import type { SqlType } from '../../types/sql-type.ts';
import type { Vector } from '../../vectors/vector.ts';
import { layOutImage, partsOf, writeHeader } from '../encoding/column-image.ts';
import { columnRows } from '../encoding/column-kernel.ts';
import { planColumn } from '../encoding/encode.ts';
import { SKETCH_SIZE } from '../encoding/sketch.ts';
import { columnCountOf, createGroupRecord, frameOf, freeGroupRecord } from './group-record.ts';
import { type GroupSummary, shortenSummary } from './group-summary.ts';
import { withColumn } from './pins.ts';

export type { GroupSummary };

/** Stands for a group on any thread, until the group is released. See `Pins`. */
export type GroupHandle = Address;

/** Plain data, fresh from a job. Its owner must have a `GroupStore` adopt it, or discard it. */
export interface SealedGroup {
  readonly handle: GroupHandle;
  readonly rowCount: number;
  readonly summaries: readonly GroupSummary[];
}

/** A group that a `GroupStore` keeps. Immutable plain data; a worker needs only the handle. */
export interface RowGroup extends SealedGroup {
  /** Unique, and the name of its file. */
  readonly name: string;
}

export interface SealTask {
  /** The handle of an arena to work in. The group itself goes to the pool of that arena's budget. */
  readonly arena: Address;
  readonly types: readonly SqlType[];
  /** None is coded or constant. */
  readonly vectors: readonly Vector[];
  readonly rowCount: number;
}

/** Encodes rows as a group that shares no memory with them. */
export function sealRowGroup({ arena, types, vectors, rowCount }: SealTask): SealedGroup {
  const workspace = new Workspace(new Arena(arena));
  const handle = createGroupRecord(workspace.arena.budget, vectors.length, rowCount);
  try {
    const summaries = vectors.map((vector, position) => {
      const column = planColumn(columnRows(vector, types[position], rowCount), workspace);
      fillFrame(frameOf(handle, position), column.size, (image) => column.write(image));
      workspace.dispose();
      return column.summary;
    });
    storeSketches(handle, Buffer.concat(summaries.map(({ sketch }) => sketch)));
    return { handle, rowCount, summaries: summaries.map(shortenSummary) };
  } catch (error) {
    freeGroupRecord(handle);
    throw error;
  } finally {
    workspace.dispose();
  }
}

/** Frees a group that no store has adopted. */
export function discardSealed({ handle }: SealedGroup): void {
  freeGroupRecord(handle);
}

/** They are too big for a manifest, so they travel as one more column, of bytes. */
function storeSketches(handle: GroupHandle, sketches: Uint8Array): void {
  const rowCount = sketches.length;
  const layout = layOutImage({ layout: 'int32', width: 1, scale: 0, rowCount, hasNulls: false });
  fillFrame(frameOf(handle, columnCountOf(handle)), layout.size, (image) => {
    writeHeader(image, layout);
    heapBytes.set(sketches, partsOf(image).data);
  });
}

/** A copy of a column's HyperLogLog sketch. It may read the file, but loads no column. */
export function readSketch(handle: GroupHandle, position: number): Uint8Array {
  return withColumn(handle, columnCountOf(handle), ({ data }) =>
    heapBytes.slice(data + position * SKETCH_SIZE, data + (position + 1) * SKETCH_SIZE),
  );
}
