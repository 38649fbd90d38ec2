import { Arena, type MemoryBudget } from '../../memory/arena.ts';
import { Region } from '../../memory/region.ts';
import type { SqlType } from '../../types/sql-type.ts';
import type { Batch } from '../../vectors/batch.ts';
import { rowLayout } from '../../workers/rows/row-layout.ts';
import { readRows } from '../../workers/rows/row-set.ts';
import { RowWriter } from '../../workers/rows/row-writer.ts';
import type { RowSource } from '../command.ts';

/** Copies of batches, which last until `dispose`. */
export class BatchCopies {
  private arena: Arena | undefined;
  private writer: RowWriter | undefined;

  constructor(
    private readonly types: readonly SqlType[],
    private readonly budget: MemoryBudget,
  ) {}

  get bytes(): number {
    return this.writer?.region.capacity ?? 0;
  }

  copy(batch: Batch): Batch {
    this.arena ??= Arena.create(this.budget);
    const writer = (this.writer ??= new RowWriter(
      rowLayout(this.types),
      Region.create(this.arena),
    ));
    writer.append(batch);
    const [copied] = readRows(writer.take()[0], writer.layout);
    return copied;
  }

  dispose(): void {
    this.arena?.dispose();
    this.arena = this.writer = undefined;
  }
}

export interface Run {
  /** The number of its first row. A query's rows count from 1. */
  readonly first: number;
  readonly batch: Batch;
}

/** A query's rows by their numbers. They are read as late as possible, and kept up to a size. */
export class CursorRows {
  /** How many have been read. */
  count = 0;
  private runs: Run[] = [];
  private isKeeping: boolean;

  constructor(
    private source: RowSource | undefined,
    private readonly copies: BatchCopies,
    private readonly mostBytes: number,
  ) {
    this.isKeeping = mostBytes > 0;
  }

  get canGoBack(): boolean {
    return this.isKeeping;
  }

  /** The run that holds the row, valid until the next call. There is none past the end. */
  async runOf(row: number): Promise<Run | undefined> {
    while (row > this.count && this.source) await this.readFrom(this.source);
    if (row > this.count) return undefined;
    let [low, high] = [0, this.runs.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.runs[middle].first <= row) low = middle;
      else high = middle - 1;
    }
    return this.runs[low];
  }

  async close(): Promise<void> {
    this.copies.dispose();
    await this.closeSource();
  }

  private async readFrom(source: RowSource): Promise<void> {
    const batch = await source.next();
    if (!batch) return this.closeSource();
    this.isKeeping &&= this.copies.bytes <= this.mostBytes;
    if (!this.isKeeping) {
      this.copies.dispose();
      this.runs = [];
    }
    this.runs.push({
      first: this.count + 1,
      batch: this.isKeeping ? this.copies.copy(batch) : batch,
    });
    this.count += batch.count;
  }

  private async closeSource(): Promise<void> {
    const { source } = this;
    this.source = undefined;
    await source?.close();
  }
}
