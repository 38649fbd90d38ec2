/** Reads rows by their identifiers, as an index scan does. On any thread. */
import { Gatherer } from '../../kernels/gather.ts';
import { type Address, NULL_ADDRESS, writeWord } from '../../memory/heap.ts';
import type { Region } from '../../memory/region.ts';
import type { Workspace } from '../../memory/workspace.ts';
import { type Batch, BATCH_SIZE, createBatch, ROW_NUMBER_SIZE } from '../../vectors/batch.ts';
import { createVector, FULL_WIDTHS, sliceVector, type Vector } from '../../vectors/vector.ts';
import { regionAllocator } from '../ledger.ts';
import { appendRows, bufferRows, emptyBuffer, reserveRows } from '../row-buffer.ts';
import type { RowId } from '../stamps.ts';
import { ColumnOpener } from './column-opener.ts';
import { columnSlot, isRowId, type WantedColumn } from './columns.ts';
import { locateRow, segmentReaching, type SegmentView } from './segment-rows.ts';
import { isRowVisible, type Viewpoint } from './visibility.ts';

/** Plain data. */
export interface RowSource {
  readonly columns: readonly WantedColumn[];
  readonly viewpoint: Viewpoint;
  readonly closed: readonly SegmentView[];
  readonly tail: SegmentView | undefined;
}

interface Place {
  readonly row: RowId;
  readonly segment: SegmentView;
  readonly offset: number;
}

const NO_ROWS = createBatch([], 0);

function placeOf({ closed, tail, viewpoint }: RowSource, row: RowId): Place | undefined {
  const segment = tail && row >= tail.first ? tail : closed.at(segmentReaching(closed, row));
  const offset = segment ? locateRow(segment, row) : -1;
  if (!segment || offset < 0) return undefined;
  return isRowVisible(segment.versions, offset, viewpoint) ? { row, segment, offset } : undefined;
}

/** Whether one batch of one segment, with a selection, can give the rows in their order. */
function fitInPlace(places: readonly Place[]): boolean {
  const [{ segment, offset: first }] = places;
  return places.every(
    (place, at) =>
      place.segment === segment &&
      place.offset - first < BATCH_SIZE &&
      (at === 0 || place.offset > places[at - 1].offset),
  );
}

/** For one operator or job. */
export class RowFetcher {
  /** The source's columns, but for the identifiers, which need no reading. */
  private readonly stored: readonly WantedColumn[];
  private readonly opener: ColumnOpener;
  private gatherer: Gatherer | undefined;
  private scratch: Region | undefined;

  constructor(
    private readonly source: RowSource,
    private readonly workspace: Workspace,
  ) {
    this.stored = source.columns.filter((column) => !isRowId(column));
    this.opener = new ColumnOpener(this.stored, workspace);
  }

  isVisible(row: RowId): boolean {
    return placeOf(this.source, row) !== undefined;
  }

  /**
   * The visible ones of at most a batch of rows, in the order given. Valid until the next call.
   * An empty batch has no vectors.
   */
  fetch(rows: readonly RowId[]): Batch {
    const places: Place[] = [];
    for (const row of rows) {
      const place = placeOf(this.source, row);
      if (place) places.push(place);
    }
    if (places.length === 0) return NO_ROWS;
    this.scratch?.reset();
    return fitInPlace(places) ? this.pointAt(places) : this.copy(places);
  }

  private get region(): Region {
    return (this.scratch ??= this.workspace.createRegion());
  }

  private pointAt(places: readonly Place[]): Batch {
    const [{ segment, offset: first }] = places;
    const numbers = places.map(({ offset }) => offset - first);
    const isDense = numbers[places.length - 1] === places.length - 1;
    const vectors = this.open(segment).map((vector) => sliceVector(vector, first));
    const selection = isDense ? NULL_ADDRESS : this.writeWords(numbers);
    return createBatch(this.withIdentifiers(vectors, places, numbers), places.length, selection);
  }

  /** A segment at a time, so that only one is pinned however scattered the rows are. */
  private copy(places: readonly Place[]): Batch {
    const types = this.stored.map(({ type }) => type);
    const allocator = regionAllocator(this.region);
    let buffer = reserveRows(emptyBuffer(types), places.length, allocator);
    const copiedTo = new Array<number>(places.length).fill(0);
    for (const [segment, members] of bySegment(places)) {
      members.forEach((at, index) => (copiedTo[at] = buffer.rowCount + index));
      const offsets = this.writeWords(members.map((at) => places[at].offset));
      buffer = appendRows(
        buffer,
        createBatch(this.open(segment), members.length, offsets),
        allocator,
      );
    }
    this.opener.close();
    const copied = bufferRows(buffer);
    const vectors = copiedTo.every((target, at) => target === at)
      ? copied.vectors
      : (this.gatherer ??= new Gatherer(types, this.workspace)).gather(
          copied.vectors,
          this.writeWords(copiedTo),
          copied,
        );
    return createBatch(this.withIdentifiers(vectors, places, [...places.keys()]), places.length);
  }

  private open({ data, columns }: SegmentView): Vector[] {
    const slots = this.stored.map((column) => columnSlot(columns, column));
    return this.opener.open(data, slots);
  }

  /** `numbers` are the places' row numbers in the vectors, ascending. */
  private withIdentifiers(
    vectors: readonly Vector[],
    places: readonly Place[],
    numbers: readonly number[],
  ): readonly Vector[] {
    const { columns } = this.source;
    if (columns.length === vectors.length) return vectors;
    const data = this.region.allocate((numbers[numbers.length - 1] + 1) * FULL_WIDTHS.int64);
    places.forEach(({ row }, at) => {
      const item = data + numbers[at] * FULL_WIDTHS.int64;
      writeWord(item, row % 2 ** 32);
      writeWord(item + 4, Math.floor(row / 2 ** 32));
    });
    const identifiers = createVector({ layout: 'int64', data });
    let next = 0;
    return columns.map((column) => (isRowId(column) ? identifiers : vectors[next++]));
  }

  private writeWords(words: readonly number[]): Address {
    const start = this.region.allocate(words.length * ROW_NUMBER_SIZE);
    words.forEach((word, at) => writeWord(start + at * ROW_NUMBER_SIZE, word));
    return start;
  }
}

/** The indexes of each segment's places. */
function bySegment(places: readonly Place[]): Map<SegmentView, number[]> {
  const members = new Map<SegmentView, number[]>();
  places.forEach(({ segment }, at) => {
    const known = members.get(segment);
    if (known) known.push(at);
    else members.set(segment, [at]);
  });
  return members;
}
