import type { Region } from '../../memory/region.ts';
import type { SqlType } from '../../types/sql-type.ts';
import type { Value } from '../../types/value.ts';
import { type Batch, createBatch } from '../../vectors/batch.ts';
import { VectorWriter } from '../../vectors/values.ts';

/** So many rows wait as JavaScript values, outside the memory budget. */
const PENDING_ROWS = 1024;

/** The rows that one step gives, kept as batches until the statement's end. */
export class HeldRows {
  rowCount = 0;
  private readonly full: Batch[] = [];
  private pending: (readonly Value[])[] = [];

  constructor(
    private readonly types: readonly SqlType[],
    private readonly region: () => Region,
  ) {}

  /** Values past the last type's are left out. */
  add(row: readonly Value[]): void {
    this.rowCount++;
    if (this.pending.push(row) === PENDING_ROWS) this.pack();
  }

  batches(): readonly Batch[] {
    if (this.pending.length > 0) this.pack();
    return this.full;
  }

  private pack(): void {
    const rows = this.pending;
    const vectors = this.types.map((type, position) => {
      const writer = new VectorWriter(type, rows.length, this.region());
      rows.forEach((row, index) => writer.set(index, row[position]));
      return writer.finish();
    });
    this.full.push(createBatch(vectors, rows.length));
    this.pending = [];
  }
}
