/** Choosing rows of a batch, and flagging them a byte each. */
import { fixedKernel, type KernelBuilder } from '../kernels/kernel.ts';
import { ALL_ROWS } from '../kernels/tables.ts';
import { type Address, NULL_ADDRESS } from '../memory/heap.ts';
import type { Workspace } from '../memory/workspace.ts';
import { type Batch, createBatch, ROW_NUMBER_SIZE, SELECTION_BYTES } from '../vectors/batch.ts';
import type { I32 } from '../wasm/code.ts';
import { element, i32 } from '../wasm/instructions.ts';

export function selectionOf(batch: Batch): Address {
  return batch.selection === NULL_ADDRESS ? ALL_ROWS : batch.selection;
}

/** `count` of the batch's rows, after the first `skipped`. */
export function sliceBatch(batch: Batch, skipped: number, count: number): Batch {
  const selection =
    skipped === 0 ? batch.selection : selectionOf(batch) + skipped * ROW_NUMBER_SIZE;
  return createBatch(batch.vectors, count, selection);
}

export const wordAt = (array: I32, index: I32): I32 =>
  i32.load(element(array, index, ROW_NUMBER_SIZE));

/** Loops over a batch's rows in a kernel that isn't specialised to the batch. */
export function forEachSelected<Input extends { readonly batch: Batch }>(
  code: KernelBuilder<Input>,
  generate: (row: I32, index: I32) => void,
): void {
  const selection = code.argument(({ batch }) => selectionOf(batch));
  const count = code.argument(({ batch }) => batch.count);
  code.for(0, count, (index) => generate(code.let(wordAt(selection, index)), index));
}

/** For each row `r` of the batch, sets the byte at `flags + indexes[r]`. */
export const setFlags = fixedKernel<{
  batch: Batch;
  flags: Address;
  indexes: Address;
  value: 0 | 1;
}>((code) => {
  const flags = code.argument((input) => input.flags);
  const indexes = code.argument((input) => input.indexes);
  const value = code.argument((input) => input.value);
  forEachSelected(code, (row) =>
    code.emit(i32.store8(i32.add(flags, wordAt(indexes, row)), value)),
  );
});

const selectFlagged = fixedKernel<{
  batch: Batch;
  flags: Address;
  stride: number;
  value: 0 | 1;
  output: Address;
}>((code) => {
  const flags = code.argument((input) => input.flags);
  const stride = code.argument((input) => input.stride);
  const value = code.argument((input) => input.value);
  const output = code.argument((input) => input.output);
  const kept = code.let(i32.constant(0));
  forEachSelected(code, (row) => {
    code.emit(i32.store(element(output, kept, ROW_NUMBER_SIZE), row));
    const flag = i32.load8Unsigned(i32.add(flags, i32.multiply(row, stride)));
    code.increment(kept, i32.equal(flag, value));
  });
  code.return(kept);
});

/** Room for one selection, taken when first used. */
export class SelectionBuffer {
  private allocated: Address | undefined;

  constructor(private readonly workspace: Workspace) {}

  get address(): Address {
    return (this.allocated ??= this.workspace.region.allocate(SELECTION_BYTES));
  }

  /** The batch, once `kept` of its rows have been written here. */
  narrow(batch: Batch, kept: number): Batch {
    return kept === batch.count ? batch : createBatch(batch.vectors, kept, this.address);
  }

  /** The rows whose flag has the value. */
  flagged(batch: Batch, flags: Address, value: 0 | 1, stride = 1): Batch {
    return this.narrow(batch, selectFlagged({ batch, flags, stride, value, output: this.address }));
  }
}
