import { Gatherer } from '../../kernels/gather.ts';
import { type Address, heapBytes, POINTER_SIZE, writeWord } from '../../memory/heap.ts';
import type { Region } from '../../memory/region.ts';
import type { Workspace } from '../../memory/workspace.ts';
import type { SqlType } from '../../types/sql-type.ts';
import { type Batch, BATCH_SIZE, createBatch, withVectors } from '../../vectors/batch.ts';
import type { Vector } from '../../vectors/vector.ts';
import {
  type FieldFacts,
  NO_VALUES,
  pointedFields,
  type RowLayout,
  rowLayout,
} from '../rows/row-layout.ts';
import { RowWriter } from '../rows/row-writer.ts';

/** The right rows that left rows may still match: about a batch, or one long run of equal keys. */
export class RightWindow {
  /** The rows' addresses, in order. */
  rows: Address;
  count = 0;
  /** A row's number in these is its address. */
  fields: readonly Vector[];
  /** The partner of a left row that has none. */
  readonly nullRow: Address;
  private readonly layout: RowLayout;
  private readonly gatherer: Gatherer;
  private capacity = 2 * BATCH_SIZE;
  private writer: RowWriter;
  private spare: Region;

  constructor(
    types: readonly SqlType[],
    private readonly workspace: Workspace,
  ) {
    this.layout = rowLayout(types);
    this.gatherer = new Gatherer(types, workspace);
    this.writer = new RowWriter(this.layout, workspace.createRegion());
    this.spare = workspace.createRegion();
    this.rows = workspace.allocate(this.capacity * POINTER_SIZE);
    this.nullRow = workspace.region.allocateZeroed(this.layout.size);
    for (const { nullOffset } of this.layout.fields) heapBytes[this.nullRow + nullOffset] = 1;
    this.fields = this.fieldsWith(types.map(() => NO_VALUES));
  }

  append(batch: Batch): void {
    if (this.count + batch.count > this.capacity) this.grow();
    this.writer.append(batch);
    this.listWrittenRows();
  }

  /** Forgets the first rows, if that frees more than it copies. Gives the number forgotten. */
  forget(unwanted: number): number {
    if (unwanted === 0 || 2 * unwanted < this.count) return 0;
    const kept = new RowWriter(this.layout, this.spare);
    for (let first = unwanted; first < this.count; first += BATCH_SIZE) {
      const rows = createBatch([], Math.min(BATCH_SIZE, this.count - first));
      const addresses = this.rows + first * POINTER_SIZE;
      kept.append(withVectors(rows, this.gatherer.gather(this.fields, addresses, rows)));
    }
    this.spare = this.writer.region;
    this.spare.reset();
    this.writer = kept;
    this.count = 0;
    this.listWrittenRows();
    return unwanted;
  }

  private listWrittenRows(): void {
    const [{ chunks, facts }] = this.writer.take();
    for (const { address, count } of chunks) {
      for (let row = 0; row < count; row++) {
        writeWord(this.rows + this.count++ * POINTER_SIZE, address + row * this.layout.size);
      }
    }
    this.fields = this.fieldsWith(facts);
  }

  private fieldsWith(facts: readonly FieldFacts[]): Vector[] {
    const withNullRow = facts.map(({ scale }) => ({ nullable: true, scale }));
    return pointedFields(this.layout.fields, withNullRow);
  }

  private grow(): void {
    this.capacity *= 2;
    const grown = this.workspace.allocate(this.capacity * POINTER_SIZE);
    heapBytes.copyWithin(grown, this.rows, this.rows + this.count * POINTER_SIZE);
    this.workspace.free(this.rows);
    this.rows = grown;
  }
}
