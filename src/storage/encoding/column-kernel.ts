import { columnReader, type ItemReader } from '../../kernels/item.ts';
import { KernelBuilder } from '../../kernels/kernel.ts';
import { NULL_ADDRESS } from '../../memory/heap.ts';
import { typeKey } from '../../types/registry.ts';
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

const SHAPES_KEPT = 256;
const OID_COUNT = 2 ** 32;

/**
 * A kernel that is generated for each type and encoding, and for each small number that
 * `variantOf` gives. A one-row INSERT calls several for each column, so no key is built as text.
 */
export function columnKernel<Input extends ColumnRows>(
  generate: (code: KernelBuilder<Input>, read: ItemReader, example: Input) => void,
  variantOf: (input: Input) => number = () => 0,
): (input: Input) => number {
  const byShape = new Map<string, Map<number, (input: Input) => number>>();
  const kernelsFor = (shape: string) => {
    let kernels = byShape.get(shape);
    if (kernels) return kernels;
    if (byShape.size >= SHAPES_KEPT) byShape.clear();
    byShape.set(shape, (kernels = new Map<number, (input: Input) => number>()));
    return kernels;
  };
  return (input) => {
    const { type, batch } = input;
    const { shape } = batch.vectors[0];
    const kernels = kernelsFor(type.shape ? shape + typeKey(type) : shape);
    const variant = 2 * variantOf(input) + Number(batch.selection !== NULL_ADDRESS);
    const key = variant * OID_COUNT + type.oid;
    let kernel = kernels.get(key);
    if (!kernel) {
      const code = new KernelBuilder<Input>();
      generate(code, columnReader(code, batch, 0, type), input);
      kernels.set(key, (kernel = code.compile()));
    }
    return kernel(input);
  };
}
