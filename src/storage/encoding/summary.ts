import { compareItems } from '../../kernels/compare.ts';
import { hashItem } from '../../kernels/hash.ts';
import { type Item, unlessNull } from '../../kernels/item.ts';
import { forEachRow } from '../../kernels/kernel.ts';
import { type Address, heapBytes, heapView } from '../../memory/heap.ts';
import type { Workspace } from '../../memory/workspace.ts';
import { definitionOf } from '../../types/registry.ts';
import type { Value } from '../../types/value.ts';
import { valueReader } from '../../vectors/values.ts';
import type { Dictionary } from '../../vectors/vector.ts';
import { i32 } from '../../wasm/instructions.ts';
import { columnKernel, type ColumnRows, columnRows } from './column-kernel.ts';
import { countNulls, payloadBytes } from './measure.ts';
import { addToSketch, SKETCH_SIZE } from './sketch.ts';

/** One column of a row group or a tail: its zone map, and its share of the statistics. */
export interface ColumnSummary {
  readonly nullCount: number;
  readonly payloadBytes: number;
  /** NULL when every row is, or when the type has no order. */
  readonly minimum: Value;
  readonly maximum: Value;
  readonly sketch: Uint8Array;
}

// The kernel's output: the sketch, and then the rows that hold the extremes.
const MINIMUM_ROW = SKETCH_SIZE;
const MAXIMUM_ROW = SKETCH_SIZE + 4;
const OUTPUT_SIZE = SKETCH_SIZE + 8;
const NO_ROW = -1;

const withoutNullFlag = (item: Item): Item => ({ ...item, isNull: undefined });

const survey = columnKernel<ColumnRows & { readonly output: Address }>((code, read, example) => {
  const output = code.argument((input) => input.output);
  const [lowest, highest] = [code.let(i32.constant(NO_ROW)), code.let(i32.constant(NO_ROW))];
  forEachRow(code, example.batch, (row) => {
    const item = read(row);
    unlessNull(code, item.isNull, () => {
      const value = withoutNullFlag(item);
      addToSketch(code, output, hashItem(code, value));
      if (!definitionOf(example.type).compare) return;
      code.if(i32.equal(lowest, NO_ROW), () =>
        [lowest, highest].forEach((at) => code.set(at, row)),
      );
      const againstLowest = compareItems(code, value, withoutNullFlag(read(lowest)));
      code.if(i32.less(againstLowest, 0), () => code.set(lowest, row));
      const againstHighest = compareItems(code, value, withoutNullFlag(read(highest)));
      code.if(i32.greater(againstHighest, 0), () => code.set(highest, row));
    });
  });
  code.emit(i32.store(output, lowest, MINIMUM_ROW));
  code.emit(i32.store(output, highest, MAXIMUM_ROW));
});

/** A dictionary of the rows, when there is one, has the same values in fewer items. */
export function summarize(
  rows: ColumnRows,
  workspace: Workspace,
  dictionary?: Dictionary,
): ColumnSummary {
  const values = dictionary ? columnRows(dictionary.values, rows.type, dictionary.size) : rows;
  const output = workspace.region.allocateZeroed(OUTPUT_SIZE);
  survey({ ...values, output });
  const read = valueReader(values.batch.vectors[0], rows.type);
  const valueAt = (field: number) => {
    const row = heapView.getInt32(output + field, true);
    return row === NO_ROW ? null : read(row);
  };
  return {
    nullCount: countNulls(rows),
    payloadBytes: payloadBytes(rows),
    minimum: valueAt(MINIMUM_ROW),
    maximum: valueAt(MAXIMUM_ROW),
    sketch: heapBytes.slice(output, output + SKETCH_SIZE),
  };
}
