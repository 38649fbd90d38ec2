import { NO_ROW, type WindowPlace } from '../../functions/windows/declaration.ts';
import type { Frame, WindowCall } from '../../plan/window.ts';
import type { Resumable } from '../stream.ts';
import { type Edge, edgeOf } from './edges.ts';
import type { WindowInput } from './window-input.ts';

/**
 * Walks the sorted rows for one call. The frame is the rows from `start` to `end`, less those from
 * `gapStart` to `gapEnd`, but with the current row if it `keepsRow`. Neither end ever moves back.
 */
export class Cursor implements WindowPlace {
  row = -1;
  partitionStart = 0;
  partitionEnd = 0;
  peersStart = 0;
  peersEnd = 0;
  earlierGroups = 0;
  start = 0;
  end = 0;
  gapStart = 0;
  gapEnd = 0;
  keepsRow = false;
  /** The frame is that of the row before. */
  isUnchanged = false;
  private readonly breaks: Uint16Array;
  private readonly partitionKeys: number;
  private readonly peerKeys: number;
  private readonly exclusion: Frame['exclusion'];

  constructor(
    call: WindowCall,
    { rows, window }: WindowInput,
    private readonly edges?: { readonly start: Edge; readonly end: Edge },
  ) {
    this.breaks = rows.breaks;
    this.partitionKeys = window.partition.length;
    this.peerKeys = this.partitionKeys + call.orderLength;
    this.exclusion = call.frame.exclusion;
  }

  static *withFrame(call: WindowCall, input: WindowInput): Resumable<Cursor> {
    const start = yield* edgeOf(call, 'start', input);
    return new Cursor(call, input, { start, end: yield* edgeOf(call, 'end', input) });
  }

  advance(): void {
    if (++this.row === this.peersEnd) this.enterPeers();
    if (!this.edges) return;
    const start = this.edges.start(this);
    const end = Math.max(start, this.edges.end(this));
    this.isUnchanged = start === this.start && end === this.end && !this.exclusion;
    this.start = start;
    this.end = this.gapStart = this.gapEnd = end;
    if (this.exclusion) this.exclude();
  }

  /** The first row after the peers of this one. */
  peersEndOf(row: number): number {
    return this.nextBreak(row, this.peerKeys);
  }

  frameSize(): number {
    return this.end - this.start - (this.gapEnd - this.gapStart) + (this.keepsRow ? 1 : 0);
  }

  frameRow(index: number): number {
    if (index < 0 || index >= this.frameSize()) return NO_ROW;
    const pastGap = this.start + index - this.gapStart;
    if (pastGap < 0) return this.start + index;
    if (!this.keepsRow) return this.gapEnd + pastGap;
    return pastGap === 0 ? this.row : this.gapEnd + pastGap - 1;
  }

  private enterPeers(): void {
    const { row } = this;
    this.earlierGroups++;
    if (row === this.partitionEnd) {
      this.partitionStart = row;
      this.partitionEnd = this.nextBreak(row, this.partitionKeys);
      this.earlierGroups = 0;
    }
    this.peersStart = row;
    this.peersEnd = this.peersEndOf(row);
  }

  private nextBreak(row: number, keys: number): number {
    const { breaks } = this;
    if (keys === 0) return breaks.length - 1;
    do row++;
    while (breaks[row] >= keys);
    return row;
  }

  private exclude(): void {
    const { row, start, end, exclusion } = this;
    const isRow = exclusion === 'current row';
    this.gapStart = Math.min(end, Math.max(start, isRow ? row : this.peersStart));
    this.gapEnd = Math.min(end, Math.max(start, isRow ? row + 1 : this.peersEnd));
    this.keepsRow = exclusion === 'ties' && row >= start && row < end;
  }
}
