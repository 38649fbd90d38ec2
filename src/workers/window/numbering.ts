import { heapView } from '../../memory/heap.ts';
import type { WindowRows } from '../../plan/physical.ts';
import { countedBy } from '../../plan/window.ts';
import { BATCH_SIZE, rowAt, withVectors } from '../../vectors/batch.ts';
import { createVector, FULL_WIDTHS } from '../../vectors/vector.ts';
import type { Runtime } from '../runtime.ts';
import { picker, type Stream, transform } from '../stream.ts';

/** `row_number() OVER ()` needs no row but the one at hand. */
export function onlyNumbersRows({ partition, order, calls }: WindowRows): boolean {
  return partition.length + order.length === 0 && calls.every((call) => countedBy(call) === 'rows');
}

export function numberRows({ input, calls, columns }: WindowRows, runtime: Runtime): Stream {
  const data = runtime.workspace.region.allocate(BATCH_SIZE * FULL_WIDTHS.int64);
  const numbers = calls.map(() => createVector({ layout: 'int64', data }));
  const output = picker([...input.columns, ...calls.map(({ column }) => column)], columns);
  let seen = 0;
  return transform(runtime.open(input, runtime), (batch) => {
    for (let index = 0, number = seen + 1; index < batch.count; index++, number++) {
      const item = data + rowAt(batch, index) * FULL_WIDTHS.int64;
      heapView.setInt32(item, number | 0, true);
      heapView.setInt32(item + 4, number / 2 ** 32, true);
    }
    seen += batch.count;
    return output(withVectors(batch, [...batch.vectors, ...numbers]));
  });
}
