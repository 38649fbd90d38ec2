/** Reads a scan's morsels, on any thread. The vectors point into the table itself. */
import { fixedKernel } from '../../kernels/kernel.ts';
import { type Address, heapBytes, NULL_ADDRESS } from '../../memory/heap.ts';
import type { Workspace } from '../../memory/workspace.ts';
import { type Batch, BATCH_SIZE, createBatch, ROW_NUMBER_SIZE } from '../../vectors/batch.ts';
import { createVector, FULL_WIDTHS, sliceVector, type Vector } from '../../vectors/vector.ts';
import { element, i32, i64 } from '../../wasm/instructions.ts';
import { MORSEL_FIELDS, type TableSnapshot } from '../scan.ts';
import type { RowId } from '../stamps.ts';
import { ColumnOpener } from './column-opener.ts';
import { ABSENT, isRowId } from './columns.ts';
import { markHidden, type VersionsView } from './visibility.ts';

/** Adjacent rows, whether or not the scan sees them. */
export interface RowWindow {
  /** It has no selection. */
  readonly batch: Batch;
  /** A byte for each row, 1 if it is hidden; or the null address. */
  readonly hidden: Address;
}

const countUp = fixedKernel<{ output: Address; first: RowId; count: number }>((code) => {
  const output = code.argument((input) => input.output);
  const count = code.argument((input) => input.count);
  const low = i64.extendUnsigned(code.argument(({ first }) => first % 2 ** 32));
  const high = i64.extendUnsigned(code.argument(({ first }) => Math.floor(first / 2 ** 32)));
  const first = code.let(i64.or(i64.shiftLeft(high, 32), low));
  code.for(0, count, (index) => {
    const row = i64.add(first, i64.extendUnsigned(index));
    code.emit(i64.store(element(output, index, FULL_WIDTHS.int64), row));
  });
});

const selectShown = fixedKernel<{ hidden: Address; count: number; output: Address }>((code) => {
  const hidden = code.argument((input) => input.hidden);
  const count = code.argument((input) => input.count);
  const output = code.argument((input) => input.output);
  const kept = code.let(i32.constant(0));
  code.for(0, count, (row) => {
    code.emit(i32.store(element(output, kept, ROW_NUMBER_SIZE), row));
    code.increment(kept, i32.equal(i32.load8Unsigned(i32.add(hidden, row)), 0));
  });
  code.return(kept);
});

/** For one operator or job. What it gives is valid until it is asked for more. */
export class ScanReader {
  private readonly opener: ColumnOpener;
  private identifiers: Vector | undefined;
  private hidden: Address | undefined;
  private selection: Address | undefined;

  constructor(
    private readonly snapshot: TableSnapshot,
    private readonly workspace: Workspace,
  ) {
    this.opener = new ColumnOpener(snapshot.columns, workspace);
  }

  /** The visible rows, in no empty batch. */
  *read(morsel: number): Iterable<Batch> {
    for (const { batch, hidden } of this.windows(morsel)) {
      const visible = hidden === NULL_ADDRESS ? batch : this.withoutHidden(batch, hidden);
      if (visible.count > 0) yield visible;
    }
  }

  *readAll(): Iterable<Batch> {
    for (let morsel = 0; morsel < this.snapshot.morselCount; morsel++) yield* this.read(morsel);
  }

  /** For a caller that can drop the hidden rows along with others. */
  *windows(morsel: number): Iterable<RowWindow> {
    const { morsels, parts, columns } = this.snapshot;
    const at = morsel * MORSEL_FIELDS;
    const [part, group, firstRow, start, length] = morsels.slice(at, at + MORSEL_FIELDS);
    const { slots, vectors: loose, versions } = parts[part];
    const stored = this.opener.open(loose ?? group, slots);
    for (let first = start; first < start + length; first += BATCH_SIZE) {
      const count = Math.min(BATCH_SIZE, start + length - first);
      const vectors = stored.map((vector, position) =>
        slots[position] === ABSENT && isRowId(columns[position])
          ? this.countFrom(firstRow + first, count)
          : sliceVector(vector, first),
      );
      const hidden = versions ? this.findHidden(versions, first, count) : NULL_ADDRESS;
      yield { batch: createBatch(vectors, count), hidden };
    }
    this.opener.close();
  }

  private countFrom(first: RowId, count: number): Vector {
    this.identifiers ??= createVector({ layout: 'int64', data: this.allocate(FULL_WIDTHS.int64) });
    countUp({ output: this.identifiers.data, first, count });
    return this.identifiers;
  }

  private findHidden(versions: VersionsView, first: number, count: number): Address {
    if (!versions.stamps) return versions.dead + first;
    const hidden = (this.hidden ??= this.allocate(1));
    markHidden(
      versions,
      this.snapshot.viewpoint,
      first,
      heapBytes.subarray(hidden, hidden + count),
    );
    return hidden;
  }

  private withoutHidden(batch: Batch, hidden: Address): Batch {
    const output = (this.selection ??= this.allocate(ROW_NUMBER_SIZE));
    const kept = selectShown({ hidden, count: batch.count, output });
    return kept === batch.count ? batch : createBatch(batch.vectors, kept, output);
  }

  /** For as many rows as a batch of this scan can have. */
  private allocate(rowBytes: number): Address {
    return this.workspace.region.allocate(Math.min(BATCH_SIZE, this.snapshot.rowCount) * rowBytes);
  }
}
