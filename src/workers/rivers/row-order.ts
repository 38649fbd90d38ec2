/** Compares stored rows by their addresses, whichever deliveries they came in. */
import { columnReader } from '../../kernels/item.ts';
import { type KernelBuilder, KernelCache, KernelSite, selectRows } from '../../kernels/kernel.ts';
import type { Address } from '../../memory/heap.ts';
import { type Batch, createBatch, withVectors } from '../../vectors/batch.ts';
import type { Vector } from '../../vectors/vector.ts';
import type { I32 } from '../../wasm/code.ts';
import { element, i32 } from '../../wasm/instructions.ts';
import { type FieldFacts, fieldVector, type RowLayout } from '../rows/row-layout.ts';
import { compareRows, type OrderKey } from '../sort/order.ts';

/** The batch's vectors are the keys' pointed fields. */
interface Comparison {
  readonly batch: Batch;
  readonly row: Address;
  readonly bound: Address;
}

/** `row` is the first of the batch's consecutive rows. */
interface Cut extends Comparison {
  readonly keepsEarlier: boolean;
  readonly output: Address;
}

const ANY_VALUES: FieldFacts = { nullable: true };

const comparisons = new KernelCache<Comparison>();
const cuts = new KernelCache<Cut>();

export class RowOrder {
  private readonly fields: readonly Vector[];
  private readonly noRows: Batch;
  private readonly comparison: KernelSite<Comparison>;
  private readonly cut: KernelSite<Cut>;

  constructor(layout: RowLayout, keys: readonly OrderKey[]) {
    this.fields = keys.map(({ field }) => fieldVector(layout.fields[field], ANY_VALUES, 0, 1));
    this.noRows = createBatch(this.fields, 0);
    const key = JSON.stringify(keys);
    this.comparison = new KernelSite(comparisons, key, (code, example) => {
      const row = code.argument((input) => input.row);
      code.return(againstBound(code, example, keys)(row));
    });
    this.cut = new KernelSite(cuts, `${key}${layout.size}`, (code, example) => {
      const first = code.argument((input) => input.row);
      const keepsEarlier = code.argument((input) => Number(input.keepsEarlier));
      const compare = againstBound(code, example, keys);
      selectRows(code, example, (row) => {
        const order = compare(code.let(element(first, row, layout.size)));
        return i32.equal(i32.less(order, 0), keepsEarlier);
      });
    });
  }

  /** Negative when `row` comes first, and zero for a tie. */
  compare(row: Address, bound: Address): number {
    return this.comparison.run({ batch: this.noRows, row, bound });
  }

  /** Writes the selection of the rows before the bound, or of all the others, and counts them. */
  select(cut: Cut): number {
    return this.cut.run({ ...cut, batch: withVectors(cut.batch, this.fields) });
  }
}

function againstBound<Input extends Comparison>(
  code: KernelBuilder<Input>,
  example: Batch,
  keys: readonly OrderKey[],
): (row: I32) => I32 {
  const readers = keys.map(({ type }, at) => columnReader(code, example, at, type));
  const bound = code.argument((input) => input.bound);
  return (row) => compareRows(code, keys, readers, [row, bound]);
}
