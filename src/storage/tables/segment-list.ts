/**
 * A table's segments, by ascending identifier. Their ranges never overlap.
 *
 * 1. Only the open tail, which is last, takes rows. Any other segment can only be replaced whole.
 * 2. An identifier is used once, and stays with its row when a segment is replaced.
 */
import type { RowId, Stamp } from '../stamps.ts';
import type { Leases } from './leases.ts';
import { segmentReaching, type SegmentView } from './segment-rows.ts';
import type { Segment, Tail } from './segment.ts';

export class SegmentList {
  nextRow: RowId = 0;
  /** Inserts count at once, and deletions when they commit. */
  liveCount = 0;
  /** The rows that were ever inserted or removed. */
  changeCount = 0;
  /** The versions that were ever found to be dead. */
  deathCount = 0;
  private readonly segments: Segment[] = [];
  private open: Tail | undefined;
  private knownViews: readonly SegmentView[] | undefined;

  constructor(readonly leases: Leases) {}

  get all(): readonly Segment[] {
    return this.segments;
  }

  get openTail(): Tail | undefined {
    return this.open;
  }

  get closed(): Segment[] {
    return this.segments.filter((segment) => segment !== this.open);
  }

  /** Kept between calls, so that a look-up doesn't take longer as the table grows. */
  get closedViews(): readonly SegmentView[] {
    return (this.knownViews ??= this.closed.map((segment) => segment.view()));
  }

  /** The one that has the row, if any has. */
  find(row: RowId): Segment | undefined {
    const { open, segments } = this;
    return open && row >= open.first ? open : segments.at(segmentReaching(segments, row));
  }

  /** Those that may have rows from `first` up to `end`. */
  overlapping(first: RowId, end: RowId): Segment[] {
    const { segments } = this;
    const found = [];
    for (let at = segmentReaching(segments, first); segments[at]?.first < end; at++) {
      found.push(segments[at]);
    }
    return found;
  }

  /** Its place is after all the others, except in recovery. */
  add(segment: Segment): void {
    const at = segmentReaching(this.segments, segment.first);
    if (at === this.segments.length) this.closeTail();
    this.segments.splice(at, 0, segment);
    this.nextRow = Math.max(this.nextRow, segment.end);
    this.countChange(segment.liveCount);
    this.watch(segment);
  }

  addOpenTail(tail: Tail): void {
    this.add(tail);
    this.open = tail;
    tail.onNewView = undefined;
  }

  closeTail(): void {
    if (this.open) this.watch(this.open);
    this.open = undefined;
  }

  /** Releases adjacent segments. Their rows that aren't dead are in the replacement. */
  replace(old: readonly Segment[], replacement?: Segment): void {
    const added = replacement ? [replacement] : [];
    this.segments.splice(this.segments.indexOf(old[0]), old.length, ...added);
    if (old[0] === this.open) this.open = replacement?.kind === 'tail' ? replacement : undefined;
    else this.forgetViews();
    if (replacement && replacement !== this.open) this.watch(replacement);
    for (const segment of old) segment.release();
  }

  freeze(segment: Segment, horizon: Stamp): void {
    const { versions, rowCount } = segment;
    const { deadCount } = versions;
    try {
      versions.freeze(horizon, rowCount);
    } finally {
      this.deathCount += versions.deadCount - deadCount;
    }
    if (segment.kind === 'group' && !versions.hasStamps) segment.unpinIdentifiers();
  }

  /** Positive for rows that came, and negative for rows that went. */
  countChange(rows: number): void {
    this.liveCount += rows;
    this.changeCount += Math.abs(rows);
  }

  clear(): void {
    this.open = this.knownViews = undefined;
    this.liveCount = 0;
    for (const segment of this.segments.splice(0)) segment.release();
  }

  private watch(segment: Segment): void {
    segment.onNewView = this.forgetViews;
    this.forgetViews();
  }

  private readonly forgetViews = (): void => {
    this.knownViews = undefined;
  };
}
