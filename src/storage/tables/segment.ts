/** The pieces of a table, as the main thread keeps them. */
import type { Value } from '../../types/value.ts';
import type { Vector } from '../../vectors/vector.ts';
import { Pins } from '../groups/pins.ts';
import type { GroupHandle, RowGroup } from '../groups/row-group.ts';
import {
  appendValues,
  bufferBlocks,
  bufferRows,
  emptyBuffer,
  releaseBuffer,
  reserveRows,
  type RowBuffer,
} from '../row-buffer.ts';
import { FROZEN, type RowId, type Stamp } from '../stamps.ts';
import { ROW_ID_COLUMN, type StoredColumn, storedColumns } from './columns.ts';
import type { Leases } from './leases.ts';
import type { SegmentData, SegmentRows, SegmentView } from './segment-rows.ts';
import { SegmentVersions } from './segment-versions.ts';

export type Segment = GroupSegment | Tail;

abstract class VersionedRows implements SegmentRows {
  abstract readonly first: RowId;
  abstract readonly end: RowId;
  abstract readonly rowCount: number;
  abstract readonly columns: readonly StoredColumn[];
  abstract readonly data: SegmentData;
  readonly versions: SegmentVersions;
  /** Called when a view that was taken earlier would miss later changes of the stamps. */
  onNewView: (() => void) | undefined;
  private readonly since: number;

  constructor(
    protected readonly leases: Leases,
    capacity: number,
    created: Stamp,
  ) {
    this.since = leases.now;
    const onNewView = () => this.onNewView?.();
    this.versions = new SegmentVersions(leases, capacity, created, onNewView);
  }

  get liveCount(): number {
    return this.rowCount - this.versions.removedCount;
  }

  view(): SegmentView {
    const { first, end, rowCount, columns, data } = this;
    return { first, end, rowCount, columns, data, versions: this.versions.view };
  }

  /** Frees it, once the scans that were given it have ended. */
  release(): void {
    this.versions.release();
    this.leases.retire(this.since, () => this.free());
  }

  protected abstract free(): void;
}

export type Placement = Pick<SegmentRows, 'first' | 'end' | 'columns'>;

export class GroupSegment extends VersionedRows {
  readonly kind = 'group';
  readonly first: RowId;
  readonly end: RowId;
  readonly rowCount: number;
  readonly columns: readonly StoredColumn[];
  readonly data: GroupHandle;
  readonly payloadBytes: number;
  private identifiers: Pins | undefined;

  /** Takes the group over. */
  constructor(
    leases: Leases,
    readonly group: RowGroup,
    { first, end, columns }: Placement,
    created: Stamp = FROZEN,
  ) {
    super(leases, group.rowCount, created);
    this.first = first;
    this.end = end;
    this.rowCount = group.rowCount;
    this.columns = columns;
    this.data = group.handle;
    this.payloadBytes = group.summaries.reduce((total, column) => total + column.payloadBytes, 0);
  }

  /** Call it before writing a marker: commit and rollback must find the row without reading a file. */
  pinIdentifiers(): void {
    if (this.identifiers || this.end - this.first === this.rowCount) return;
    const pins = new Pins();
    try {
      pins.vector(this.data, this.columns.length - 1);
    } catch (error) {
      pins.release();
      throw error;
    }
    this.identifiers = pins;
  }

  unpinIdentifiers(): void {
    this.identifiers?.release();
    this.identifiers = undefined;
  }

  protected free(): void {
    this.unpinIdentifiers();
    this.leases.host.groups.release(this.group);
  }
}

/** A tail's rows as a row group, which is how a checkpoint keeps them. */
export interface TailCopy extends Placement {
  readonly group: RowGroup;
}

/** Rows that arrived one at a time, in full-width columns, with their identifiers. */
export class Tail extends VersionedRows {
  readonly kind = 'tail';
  readonly columns: readonly StoredColumn[];
  end: RowId;
  /** From the last checkpoint. It serves the next too, unless rows have been appended. */
  copy: TailCopy | undefined;
  private described: { columns: RowBuffer['columns']; vectors: readonly Vector[] } | undefined;

  /** Takes the buffer over, whose last column holds the identifiers, all below `end`. */
  constructor(
    leases: Leases,
    readonly first: RowId,
    end: RowId,
    tableColumns: readonly StoredColumn[],
    private buffer = emptyBuffer([...tableColumns, ROW_ID_COLUMN].map(({ type }) => type)),
  ) {
    super(leases, buffer.capacity, FROZEN);
    for (const block of bufferBlocks(buffer)) leases.adopt(block);
    this.end = end;
    this.columns = [...storedColumns(tableColumns), ROW_ID_COLUMN];
  }

  get rowCount(): number {
    return this.buffer.rowCount;
  }

  get capacity(): number {
    return this.buffer.capacity;
  }

  get payloadBytes(): number {
    return this.buffer.payloads.totalBytes;
  }

  get data(): readonly Vector[] {
    const { buffer } = this;
    if (this.described?.columns !== buffer.columns) {
      this.described = { columns: buffer.columns, vectors: bufferRows(buffer).vectors };
    }
    return this.described.vectors;
  }

  /** If it runs out of memory, the tail has the rows that it had. */
  append(row: RowId, values: readonly Value[], created: Stamp): void {
    const { rowCount, leases } = this;
    this.buffer = reserveRows(this.buffer, rowCount + 1, leases);
    this.versions.extend(this.buffer.capacity);
    this.versions.setCreated(rowCount, created);
    this.buffer = appendValues(this.buffer, [...values, BigInt(row)], leases);
    this.end = row + 1;
  }

  override release(): void {
    releaseBuffer(this.buffer, this.leases);
    super.release();
  }

  /** A checkpoint that is still making a copy has a lease, so the copy is here by now. */
  protected free(): void {
    if (this.copy) this.leases.host.groups.release(this.copy.group);
  }
}
