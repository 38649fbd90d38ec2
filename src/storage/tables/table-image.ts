/**
 * What a checkpoint keeps of a table. The fields are part of the stored format: see docs/storage.md.
 *
 * 1. A row that was inserted alone and not yet committed is kept, but hidden. If the log commits it,
 *    recovery shows it where it is, so that the segments' ranges never overlap.
 * 2. An attached group that was not yet committed is left out, since the log would name its file.
 */
import { typeKey } from '../../types/registry.ts';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { GroupFile } from '../groups/group-store.ts';
import type { RowGroup } from '../groups/row-group.ts';
import type { RowId, Stamp } from '../stamps.ts';
import type { Analysis } from '../statistics/analysis.ts';
import { type StoredColumn, withoutRowId } from './columns.ts';
import type { TableHost } from './host.ts';
import { encodeRuns } from './row-runs.ts';
import type { SegmentView } from './segment-rows.ts';
import type { Placement, Segment, Tail } from './segment.ts';
import type { TableStore } from './table-store.ts';
import {
  ALL_VISIBLE,
  committedBy,
  hiddenRows,
  isWhollyUnseen,
  type Viewpoint,
  viewpointOf,
} from './visibility.ts';

export { restoreTable } from './table-recovery.ts';

export interface SegmentImage {
  readonly first: RowId;
  readonly end: RowId;
  /** An index into the table's `layouts`. */
  readonly layout: number;
  readonly file: GroupFile;
  /** The rows that the checkpoint didn't see, as in `row-runs.ts`. */
  readonly hidden?: Uint8Array;
}

export interface AnalysisImage extends Omit<Analysis, 'sample'> {
  readonly sample: GroupFile;
  /** The rows inserted and deleted since. */
  readonly changeCount: number;
}

export interface TableImage {
  readonly nextRow: RowId;
  /** The different lists of columns that the segments have. */
  readonly layouts: readonly (readonly StoredColumn[])[];
  readonly segments: readonly SegmentImage[];
  readonly analysis?: AnalysisImage;
}

/**
 * Notes the table as of a commit. The result writes what has no file yet, and gives the image. From
 * now until that settles, the caller must be a reader at that commit.
 */
export function captureTable(store: TableStore, sequence: Stamp): () => Promise<TableImage> {
  const { host, nextRow } = store;
  store.segments.leases.grant();
  const viewpoint = viewpointOf(committedBy(sequence));
  const captured = store.segments.all
    .map((segment) => ({ segment, view: segment.view() }))
    .filter(({ view }) => view.rowCount > 0 && !isWhollyUnseen(view.versions, viewpoint));
  const analysis = store.statisticsKeeper.capture();
  return async () => {
    const layouts = new Layouts();
    const segments: SegmentImage[] = [];
    for (const { segment, view } of captured) {
      const { first, end, columns, group } = await sealedForm(host, segment, view);
      const file = await host.groups.persist(group);
      const hidden = await encodeHidden(view, viewpoint);
      segments.push({ first, end, layout: layouts.indexOf(columns), file, ...hidden });
    }
    const image = { nextRow, layouts: layouts.all, segments };
    if (!analysis) return image;
    const sample = await host.groups.persist(analysis.sample);
    return { ...image, analysis: { ...analysis, sample } };
  };
}

class Layouts {
  readonly all: (readonly StoredColumn[])[] = [];
  private readonly indexes = new Map<string, number>();

  indexOf(columns: readonly StoredColumn[]): number {
    const key = columns.map(({ number, type }) => `${number} ${typeKey(type)}`).join();
    const index = this.indexes.get(key) ?? this.all.push(columns) - 1;
    this.indexes.set(key, index);
    return index;
  }
}

async function sealedForm(
  host: TableHost,
  segment: Segment,
  view: SegmentView,
): Promise<Placement & { readonly group: RowGroup }> {
  return segment.kind === 'group' ? segment : copyOf(host, segment, view);
}

/** With all the rows of the view, dead ones too, so that offsets mean the same in both. */
async function copyOf(host: TableHost, tail: Tail, view: SegmentView) {
  const previous = tail.copy;
  if (previous?.group.rowCount === view.rowCount) return previous;
  const rewritten = await host.runJob('rewriteSegments', {
    arena: host.blocks.arena.handle,
    segments: [{ ...view, versions: ALL_VISIBLE }],
    columns: withoutRowId(view.columns),
    capacity: view.rowCount,
  });
  tail.copy = { ...rewritten, group: host.groups.adopt(rewritten.group) };
  if (previous) host.groups.release(previous.group);
  return tail.copy;
}

async function encodeHidden(view: SegmentView, viewpoint: Viewpoint) {
  const flags = hiddenRows(view, viewpoint);
  if (!flags) return {};
  const hidden = encodeRuns(flags);
  await nextTurn();
  return hidden.length > 0 ? { hidden } : {};
}
