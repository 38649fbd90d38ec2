/** The statistics that take reading a table's files to gather, which a checkpoint therefore keeps. */
import { required } from '../../errors/invariant.ts';
import { Arena } from '../../memory/arena.ts';
import type { Address } from '../../memory/heap.ts';
import { Workspace } from '../../memory/workspace.ts';
import { vectorOf } from '../../vectors/values.ts';
import { estimateDistinct } from '../encoding/sketch.ts';
import { readSketch, type RowGroup, type SealedGroup, sealRowGroup } from '../groups/row-group.ts';
import type { RowId } from '../stamps.ts';
import { ABSENT, columnSlot, type StoredColumn, type WantedColumn } from '../tables/columns.ts';
import type { SegmentRows } from '../tables/segment-rows.ts';
import { readSample } from './sample.ts';

export interface Analysis {
  /** Of the table at that time. */
  readonly rowCount: number;
  readonly columns: readonly StoredColumn[];
  /** One for each of `columns`. */
  readonly distinctCounts: readonly number[];
  /** The sampled rows, with those columns. */
  readonly sample: RowGroup;
}

export interface AnalysisTask {
  /** The handle of an arena to work in. */
  readonly arena: Address;
  readonly segments: readonly SegmentRows[];
  readonly columns: readonly WantedColumn[];
  /** Those to sample. */
  readonly rows: readonly RowId[];
}

/** Of the row groups among the segments, and of whatever the other sketches stand for. */
export function countDistinct(
  segments: readonly SegmentRows[],
  column: WantedColumn,
  otherSketches: readonly Uint8Array[] = [],
): number {
  const sketches = [...otherSketches];
  let hasMissingValue = false;
  for (const { columns, data } of segments) {
    const slot = columnSlot(columns, column);
    if (slot === ABSENT) hasMissingValue = column.missingValue !== undefined;
    else if (typeof data === 'number') sketches.push(readSketch(data, slot));
  }
  return estimateDistinct(sketches) + Number(hasMissingValue);
}

/** A job. */
export function analyzeSegments({ arena, segments, columns, rows }: AnalysisTask): {
  distinctCounts: number[];
  sample: SealedGroup;
} {
  const distinctCounts = columns.map((column) => countDistinct(segments, column));
  const workspace = new Workspace(new Arena(arena));
  try {
    const vectors = columns.map((column) => {
      const values = required(readSample(segments, rows, column), 'sampled row');
      return vectorOf(values, column.type, workspace.region);
    });
    const types = columns.map(({ type }) => type);
    const sample = sealRowGroup({ arena, types, vectors, rowCount: rows.length });
    return { distinctCounts, sample };
  } finally {
    workspace.dispose();
  }
}
