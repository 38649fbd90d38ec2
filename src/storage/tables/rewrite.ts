/** Copies the rows that are not dead into a new segment. They keep their identifiers and order. */
import { Arena } from '../../memory/arena.ts';
import type { Address } from '../../memory/heap.ts';
import { Workspace } from '../../memory/workspace.ts';
import { type SealedGroup, sealRowGroup } from '../groups/row-group.ts';
import { type Allocator, regionAllocator } from '../ledger.ts';
import { appendRows, bufferRows, emptyBuffer, reserveRows, type RowBuffer } from '../row-buffer.ts';
import { ROW_ID_COLUMN, type StoredColumn } from './columns.ts';
import { ScanPlan } from './scan-plan.ts';
import { ScanReader } from './scan-reader.ts';
import { identifierAt, type SegmentView } from './segment-rows.ts';
import type { Placement } from './segment.ts';
import { ALL_VISIBLE, LIVE_ROWS } from './visibility.ts';

export interface RewriteTask {
  /** The handle of an arena to work in. */
  readonly arena: Address;
  /** Adjacent. Only their dead masks count, which must not change meanwhile: stamps are ignored. */
  readonly segments: readonly SegmentView[];
  /** Without the identifiers. Every segment has them all. */
  readonly columns: readonly StoredColumn[];
  /** How many rows the result should have room for. */
  readonly capacity: number;
}

export interface Rewritten extends Placement {
  readonly group: SealedGroup;
}

/** The buffer's last column holds the identifiers. */
export function gatherSurvivors(task: RewriteTask, allocator: Allocator): RowBuffer {
  const columns = [...task.columns, ROW_ID_COLUMN];
  const plan = new ScanPlan(columns, LIVE_ROWS);
  for (const segment of task.segments) {
    const { dead } = segment.versions;
    plan.add({ ...segment, versions: dead === ALL_VISIBLE.dead ? ALL_VISIBLE : { dead } });
  }
  const workspace = new Workspace(new Arena(task.arena));
  try {
    let buffer = reserveRows(
      emptyBuffer(columns.map(({ type }) => type)),
      task.capacity,
      allocator,
    );
    for (const batch of new ScanReader(plan.finish(), workspace).readAll()) {
      buffer = appendRows(buffer, batch, allocator);
    }
    return buffer;
  } finally {
    workspace.dispose();
  }
}

/** A job. At least one row must survive. The group stores identifiers only if they have gaps. */
export function rewriteSegments(task: RewriteTask): Rewritten {
  const { arena } = task;
  const workspace = new Workspace(new Arena(arena));
  try {
    const rows = bufferRows(gatherSurvivors(task, regionAllocator(workspace.region)));
    const identifiers = rows.vectors[task.columns.length];
    const first = identifierAt(identifiers, 0);
    const end = identifierAt(identifiers, rows.count - 1) + 1;
    const columns = end - first === rows.count ? task.columns : [...task.columns, ROW_ID_COLUMN];
    const types = columns.map(({ type }) => type);
    const vectors = rows.vectors.slice(0, columns.length);
    const group = sealRowGroup({ arena, types, vectors, rowCount: rows.count });
    return { first, end, columns, group };
  } finally {
    workspace.dispose();
  }
}
