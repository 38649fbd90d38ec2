/** Chooses the segments that a scan reads, and cuts them into morsels. */
import { NULL_ADDRESS } from '../../memory/heap.ts';
import { definitionOf } from '../../types/registry.ts';
import type { Datum, Value } from '../../types/value.ts';
import { BATCH_SIZE } from '../../vectors/batch.ts';
import type { Vector } from '../../vectors/vector.ts';
import { MORSEL_FIELDS, type ScanPart, type TableSnapshot } from '../scan.ts';
import { ABSENT, columnSlot, isRowId, type WantedColumn } from './columns.ts';
import type { SegmentView } from './segment-rows.ts';
import type { Segment } from './segment.ts';
import { ALL_VISIBLE, isWhollyUnseen, type VersionsView, type Viewpoint } from './visibility.ts';

const USUAL_MORSEL_ROWS = 20480;

/** Gathers morsels in the order in which their rows are added. */
export class ScanPlan {
  private readonly parts: ScanPart[] = [];
  private readonly morsels: number[] = [];
  private rowCount = 0;

  constructor(
    private readonly columns: readonly WantedColumn[],
    private readonly viewpoint: Viewpoint,
  ) {}

  /** The rows at the offsets from `start` up to `end`. */
  add(segment: SegmentView, start = 0, end = segment.rowCount): void {
    if (start >= end || isWhollyUnseen(segment.versions, this.viewpoint)) return;
    const part = this.partOf(segment);
    const group = typeof segment.data === 'number' ? segment.data : NULL_ADDRESS;
    const size = morselSize(end - start);
    for (let offset = start; offset < end; offset += size) {
      this.morsels.push(part, group, segment.first, offset, Math.min(size, end - offset));
    }
    this.rowCount += end - start;
  }

  finish(): TableSnapshot {
    const { rowCount, columns, viewpoint, parts, morsels } = this;
    const morselCount = morsels.length / MORSEL_FIELDS;
    return { morselCount, rowCount, columns, viewpoint, parts, morsels };
  }

  private partOf({ columns, data, versions: view }: SegmentView): number {
    const { parts } = this;
    const versions = view === ALL_VISIBLE ? undefined : view;
    const slots = this.columns.map((column) => columnSlot(columns, column));
    if (typeof data !== 'number') return parts.push(tailPart(data, slots, versions)) - 1;
    const last = parts.at(-1);
    const isClean = !versions && last && !last.versions && !last.vectors;
    const isShared = isClean && last.slots.every((slot, at) => slot === slots[at]);
    return (isShared ? parts.length : parts.push({ slots, versions })) - 1;
  }
}

/** With only the vectors that the scan reads. */
function tailPart(
  data: readonly Vector[],
  slots: readonly number[],
  versions?: VersionsView,
): ScanPart {
  const vectors: Vector[] = [];
  const renumbered = slots.map((slot) => (slot === ABSENT ? ABSENT : vectors.push(data[slot]) - 1));
  return { slots: renumbered, vectors, versions };
}

/** For nearly equal morsels of whole batches. */
function morselSize(rowCount: number): number {
  const count = Math.max(1, Math.round(rowCount / USUAL_MORSEL_ROWS));
  return Math.ceil(rowCount / count / BATCH_SIZE) * BATCH_SIZE;
}

export interface Bound {
  readonly column: WantedColumn;
  readonly low?: Datum;
  readonly high?: Datum;
}

/** False when the segment's zone map shows that no row lies within the bound. */
export function mayMatch(segment: Segment, { column, low, high }: Bound): boolean {
  const definition = definitionOf(column.type);
  if (!definition.compare || (low === undefined && high === undefined)) return true;
  // A record's order changes with its type's fields, and so an old zone says nothing.
  if (definition.shape && definition.blob) return true;
  const { minimum, maximum } = zoneOf(segment, column);
  if (minimum === null || maximum === null) return false;
  const liesBelow = (left?: Datum, right?: Datum) =>
    left !== undefined && right !== undefined && (definition.compare?.(left, right) ?? 0) < 0;
  return !liesBelow(maximum, low) && !liesBelow(high, minimum);
}

/** An end that is not known is absent, and both are NULL if every value is. */
function zoneOf(segment: Segment, column: WantedColumn): { minimum?: Value; maximum?: Value } {
  if (isRowId(column)) return { minimum: BigInt(segment.first), maximum: BigInt(segment.end - 1) };
  const slot = columnSlot(segment.columns, column);
  if (slot !== ABSENT) return segment.kind === 'group' ? segment.group.summaries[slot] : {};
  const value = column.missingValue ?? null;
  return { minimum: value, maximum: value };
}
