/** Rows of integers an equal step apart, written by a kernel. */
import type { Progression } from '../../functions/declaration.ts';
import { fixedKernel } from '../../kernels/kernel.ts';
import { type Address, heapView } from '../../memory/heap.ts';
import type { Region } from '../../memory/region.ts';
import { definitionOf } from '../../types/registry.ts';
import type { SqlType } from '../../types/sql-type.ts';
import { BATCH_SIZE } from '../../vectors/batch.ts';
import { createVector, FULL_WIDTHS, type Vector } from '../../vectors/vector.ts';
import { element, i32, i64 } from '../../wasm/instructions.ts';

/** `state` holds the next value and the step, 8 bytes each. */
interface FillInput {
  readonly state: Address;
  readonly data: Address;
  readonly count: number;
}

function fillKernel(width: number) {
  return fixedKernel<FillInput>((code) => {
    const state = code.argument((input) => input.state);
    const data = code.argument((input) => input.data);
    const count = code.argument((input) => input.count);
    const value = code.let(i64.load(state));
    const step = code.let(i64.load(state, 8));
    code.for(0, count, (row) => {
      const address = element(data, row, width);
      code.emit(width === 8 ? i64.store(address, value) : i32.store(address, i32.wrap(value)));
      code.set(value, i64.add(value, step));
    });
    code.emit(i64.store(state, value));
  });
}

const fillNarrow = fillKernel(4);
const fillWide = fillKernel(8);

/** Each call gives the next values, in a vector that the call after it overwrites. */
export function progressionWriter(
  { start, step, count }: Progression,
  type: SqlType,
  region: Region,
): (count: number) => Vector {
  const { layout } = definitionOf(type);
  const width = FULL_WIDTHS[layout];
  const fill = width === 8 ? fillWide : fillNarrow;
  const state = region.allocate(16);
  heapView.setBigInt64(state, start, true);
  heapView.setBigInt64(state + 8, step, true);
  const data = region.allocate(Math.min(Number(count), BATCH_SIZE) * width);
  return (rows) => {
    fill({ state, data, count: rows });
    return createVector({ layout, data });
  };
}
