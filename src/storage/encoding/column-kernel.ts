import { columnReader, type ItemReader } from '../../kernels/item.ts';
import { type KernelBuilder, KernelCache } from '../../kernels/kernel.ts';
import { NULL_ADDRESS } from '../../memory/heap.ts';
import type { SqlType } from '../../types/sql-type.ts';
import { type Batch, createBatch } from '../../vectors/batch.ts';
import type { Vector } from '../../vectors/vector.ts';

/** Some rows of one column. Without a selection there may be more than a batch's worth. */
export interface ColumnRows {
  readonly type: SqlType;
  /** Has one vector. */
  readonly batch: Batch;
}

export function columnRows(
  vector: Vector,
  type: SqlType,
  count: number,
  selection = NULL_ADDRESS,
): ColumnRows {
  return { type, batch: createBatch([vector], count, selection) };
}

/** A kernel that is generated for each type and encoding, and for whatever `variantOf` names. */
export function columnKernel<Input extends ColumnRows>(
  generate: (code: KernelBuilder<Input>, read: ItemReader, example: Input) => void,
  variantOf: (input: Input) => string = () => '',
): (input: Input) => number {
  const kernels = new KernelCache<Input>();
  return (input) => {
    const { type, batch } = input;
    const selects = batch.selection !== NULL_ADDRESS;
    const key = `${type.oid}|${batch.vectors[0].shape}|${selects}|${variantOf(input)}`;
    const build = (code: KernelBuilder<Input>) =>
      generate(code, columnReader(code, batch, 0, type), input);
    return kernels.get(key, build).run(input);
  };
}
