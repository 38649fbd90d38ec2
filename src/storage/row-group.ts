/** A row group is one run of pages: the offset of each column's image, and then the images. */
import { Arena } from '../memory/arena.ts';
import { type Address, alignUp, readWord, writeWord } from '../memory/heap.ts';
import { Workspace } from '../memory/workspace.ts';
import type { SqlType } from '../types/sql-type.ts';
import type { Vector } from '../vectors/vector.ts';
import { IMAGE_ALIGNMENT, imageVector } from './encoding/column-image.ts';
import { columnRows } from './encoding/column-kernel.ts';
import { OFFSET_SIZE } from './encoding/copy-column.ts';
import { planColumn, type PlannedColumn } from './encoding/encode.ts';
import type { ColumnSummary } from './encoding/summary.ts';

/** Immutable plain data. */
export interface RowGroup {
  readonly address: Address;
  readonly rowCount: number;
  readonly summaries: readonly ColumnSummary[];
}

export interface SealTask {
  /** The handle of the arena that the group is allocated from. */
  readonly arena: Address;
  readonly types: readonly SqlType[];
  /** None is coded or constant. */
  readonly vectors: readonly Vector[];
  readonly rowCount: number;
}

/** Encodes rows as a group that shares no memory with them. The caller owns its run. */
export function sealRowGroup({ arena, types, vectors, rowCount }: SealTask): RowGroup {
  const workspace = new Workspace(new Arena(arena));
  try {
    const columns = vectors.map((vector, position) =>
      planColumn(columnRows(vector, types[position], rowCount), workspace),
    );
    const address = writeImages(columns, workspace.arena);
    return { address, rowCount, summaries: columns.map(({ summary }) => summary) };
  } finally {
    workspace.dispose();
  }
}

function writeImages(columns: readonly PlannedColumn[], arena: Arena): Address {
  let offset = alignUp(columns.length * OFFSET_SIZE, IMAGE_ALIGNMENT);
  const group = arena.allocate(columns.reduce((total, { size }) => total + size, offset));
  columns.forEach((column, position) => {
    writeWord(group + position * OFFSET_SIZE, offset);
    column.write(group + offset);
    offset += column.size;
  });
  return group;
}

export function groupVector(group: Address, position: number): Vector {
  return imageVector(group + readWord(group + position * OFFSET_SIZE));
}
