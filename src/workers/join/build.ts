import { columnReader, expectForm, unlessNull } from '../../kernels/item.ts';
import { forEachRow, KernelCache, KernelSite } from '../../kernels/kernel.ts';
import { type Address, heapView } from '../../memory/heap.ts';
import type { Region } from '../../memory/region.ts';
import type { Column } from '../../plan/expression.ts';
import { BIGINT } from '../../types/sql-type.ts';
import { type Batch, withVectors } from '../../vectors/batch.ts';
import { i64 } from '../../wasm/instructions.ts';
import { Projector } from '../expressions/projector.ts';
import type { RowSet } from '../rows/row-set.ts';
import { RowWriter } from '../rows/row-writer.ts';
import type { ExpressionRuntime } from '../runtime.ts';
import type { JoinShape } from './shape.ts';
import type { KeyRange } from './table.ts';

interface RangeInput {
  readonly batch: Batch;
  /** The least and the greatest key so far. */
  readonly range: Address;
}

const rangeKernels = new KernelCache<RangeInput>();

function rangeSite(): KernelSite<RangeInput> {
  return new KernelSite(rangeKernels, '', (code, example) => {
    const range = code.argument((input) => input.range);
    const [least, greatest] = [0, 8].map((offset) => code.let(i64.load(range, offset)));
    const read = columnReader(code, example, 0, BIGINT);
    forEachRow(code, example, (row) => {
      const { value, isNull } = expectForm(read(row), 'exact');
      unlessNull(code, isNull, () => {
        code.set(least, i64.select(i64.less(value, least), value, least));
        code.set(greatest, i64.select(i64.greater(value, greatest), value, greatest));
      });
    });
    code.emit(i64.store(range, least));
    code.emit(i64.store(range, greatest, 8));
  });
}

/** Collects one task's rows of a join's table. They are linked once their number is known. */
export class TableRows {
  private readonly writer: RowWriter;
  private readonly range: Address;
  private readonly widenRange = rangeSite();

  constructor(
    private readonly shape: JoinShape,
    private readonly region: Region,
  ) {
    this.writer = new RowWriter(shape.layout, region);
    this.range = region.allocate(16);
    heapView.setBigInt64(this.range, 2n ** 63n - 1n, true);
    heapView.setBigInt64(this.range + 8, -(2n ** 63n), true);
  }

  /** Gives the function that adds one run's batches. */
  consumer(columns: readonly Column[], runtime: ExpressionRuntime): (batch: Batch) => void {
    const { shape, range } = this;
    const projector = new Projector(shape.fields, columns, runtime);
    return (input) => {
      const fields = projector.project(input);
      this.writer.append(fields);
      if (!shape.hasIntegerKey) return;
      const batch = withVectors(fields, [fields.vectors[shape.keys[0].field]]);
      this.widenRange.run({ batch, range });
    };
  }

  finish(): { parts: RowSet[]; region: Address; keyRange: KeyRange | undefined } {
    const [minimum, maximum] = [0, 8].map((at) => heapView.getBigInt64(this.range + at, true));
    const keyRange = minimum <= maximum ? { minimum, maximum } : undefined;
    return { parts: this.writer.take(), region: this.region.handle, keyRange };
  }
}
